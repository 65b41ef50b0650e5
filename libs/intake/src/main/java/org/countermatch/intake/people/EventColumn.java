package org.countermatch.intake.people;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.EventCodes;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.doubt.Spellings;
import org.countermatch.intake.table.CellException;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.DeclaredCodes;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** Reads who is a case from a column of codes. */
public final class EventColumn {
    private static final Set<String> YES = Set.of("1", "true", "yes");
    private static final Set<String> NO = Set.of("0", "false", "no");

    private static final class Code {
        final String text;
        final boolean isCase;
        final String listed;
        int rows;

        Code(String text, @Nullable String listed) {
            this.text = text;
            this.listed = Objects.requireNonNullElse(listed, "");
            isCase = listed != null;
        }
    }

    private final Table table;
    private final Column column;
    private final List<String> eventValues;
    private final String remedy;
    private final DeclaredCodes declared;
    private final Map<Object, Code> codes = new HashMap<>();
    private @Nullable Code last;

    /** Without event values, a case is 1, true or yes. The remedy ends the error for any other code. */
    public EventColumn(Table table, Column column, List<String> eventValues, String remedy) {
        this.table = table;
        this.column = column;
        this.eventValues = eventValues;
        this.remedy = remedy;
        declared = new DeclaredCodes(table, column, eventValues);
    }

    /** A missing cell says no. */
    public boolean isCase(Row row) {
        Code code = codes.get(row.cell(column));
        if (code == null) {
            String text = row.plain(column);
            last = null;
            try {
                code = text == null ? null : new Code(text, listed(text));
            } catch (CellException e) {
                row.error(column, column.name() + " " + Words.quote(String.valueOf(text)) + " " + e.getMessage());
            }
            if (code == null) {
                return false;
            }
            codes.put(row.cell(column), code);
        }
        code.rows++;
        last = code;
        return code.isCase;
    }

    /** That of the case that was just read, as the event values spell it. */
    String lastCode() {
        return Objects.requireNonNull(last).listed;
    }

    /** What the cell that was just read holds. */
    MissingEvents.Cell lastCell() {
        return last == null || last.isCase || !Row.saysMissing(last.text)
                ? MissingEvents.Cell.CODE
                : last.text.isEmpty() ? MissingEvents.Cell.EMPTY : MissingEvents.Cell.MARK;
    }

    /** How many of the rows so far have each text that is no case. */
    Map<String, Integer> censoring() {
        Map<String, Integer> rows = new HashMap<>();
        codes.values().stream()
                .filter(code -> !code.isCase)
                .forEach(code -> rows.merge(code.text, code.rows, Integer::sum));
        return rows;
    }

    /** The ways in which follow-up has ended without a case, each in one of its spellings. */
    Set<String> otherEndings() {
        Map<String, String> endings = new HashMap<>();
        censoring().keySet().stream()
                .filter(text -> !Row.saysMissing(text))
                .sorted()
                .forEach(text -> {
                    String code = DeclaredCodes.plain(text);
                    endings.putIfAbsent(Roles.saysNoEvent(code) ? "" : Spellings.loose(code), text);
                });
        return new TreeSet<>(endings.values());
    }

    /** As {@link #censoring}, for the whole column. */
    Map<String, Integer> censoringAhead() {
        Map<String, Integer> rows = new HashMap<>();
        table.lookAhead(row -> {
            if (!row.isBlank()) {
                rows.merge(row.peek(column), 1, Integer::sum);
            }
            return true;
        });
        rows.keySet().removeIf(text -> {
            try {
                return listed(text) != null;
            } catch (CellException reportedInItsRow) {
                return true;
            }
        });
        return rows;
    }

    /** A case's code as the event values spell it, or as it stands if it is a subdivision of one. Null if it is no case. */
    private @Nullable String listed(String text) {
        if (eventValues.isEmpty()) {
            String code = DeclaredCodes.plain(text).toLowerCase(Locale.ROOT);
            if (!YES.contains(code) && !NO.contains(code) && !Row.saysMissing(text)) {
                throw new CellException("is not 1, true, yes, 0, false or no" + remedy);
            }
            return YES.contains(code) ? code : null;
        }
        String found = declared.find(text);
        if (found != null || Row.saysMissing(text)) {
            return found;
        }
        // A name that is spelt exactly has had its turn, in which a code was told from a label.
        List<String> names = Stream.concat(Stream.of(text), Stream.ofNullable(declared.label(text)))
                .filter(name -> eventValues.stream().noneMatch(name::equalsIgnoreCase))
                .toList();
        for (String name : names) {
            for (String value : eventValues) {
                if (Spellings.loose(name).equals(Spellings.loose(value))) {
                    return value;
                }
            }
            if (eventValues.stream().anyMatch(value -> EventCodes.covers(value, name))) {
                return name;
            }
        }
        for (String value : eventValues) {
            if (EventCodes.mayCover(value, text) && !eventValues.contains(value + ".*")) {
                throw new CellException("may be a subdivision of " + value + ". If it is, write " + value
                        + "* in eventValues; if not, add " + value + ".*, which takes only those with a dot");
            }
        }
        return null;
    }
}

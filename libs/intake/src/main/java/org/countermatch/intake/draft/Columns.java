package org.countermatch.intake.draft;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.SubjectColumn;

/** A file's columns, less those that the user has given a role. */
final class Columns {
    private final Map<SubjectColumn, Choice> given = new EnumMap<>(SubjectColumn.class);
    private final List<ColumnSurvey> free;
    private final List<ColumnSurvey> empty;

    Columns(List<ColumnSurvey> all, Hints hints) {
        hints.columns().forEach((role, name) -> given.put(role, find(all, role, name)));
        if (isGiven(SubjectColumn.EVENT) && isGiven(SubjectColumn.EVENT_DATE)) {
            throw new InvalidInputException("give the event or the event date, not both");
        }
        List<ColumnSurvey> taken = given.values().stream()
                .flatMap(choice -> choice.candidates().stream())
                .toList();
        if (taken.stream().distinct().count() < taken.size()) {
            throw new InvalidInputException("one column is given for two keys; each needs its own");
        }
        empty = all.stream().filter(column -> column.distinct() == 0).toList();
        free = all.stream()
                .filter(column -> column.distinct() > 0 && !taken.contains(column))
                .toList();
    }

    Optional<Choice> given(SubjectColumn role) {
        return Optional.ofNullable(given.get(role));
    }

    /** Whether the user has named a column for it. */
    boolean isGiven(SubjectColumn role) {
        return given.getOrDefault(role, Choice.NONE).column() != null;
    }

    List<ColumnSurvey> that(Predicate<ColumnSurvey> fit) {
        return free.stream().filter(fit).toList();
    }

    /** Those with no value at all, such as the exit while everyone is still followed. */
    List<ColumnSurvey> empty() {
        return empty;
    }

    private static Choice find(List<ColumnSurvey> all, SubjectColumn role, String name) {
        Optional<ColumnSurvey> found = all.stream()
                .filter(column -> column.name().equalsIgnoreCase(name.strip()))
                .findFirst();
        String what = Words.spaced(role.key());
        if (found.isPresent()) {
            boolean time = role != SubjectColumn.ID && role != SubjectColumn.EVENT;
            if (time && found.get().distinct() > 0 && found.get().axis() == ColumnSurvey.Axis.NONE) {
                throw new InvalidInputException("the " + what + " column " + Words.quote(name)
                        + " holds neither numbers nor dates such as 2020-01-31: it starts with "
                        + Words.quote(found.get().examples().get(0)));
            }
            return Choice.of(found.get());
        }
        if (name.equals(Hints.NONE) && role != SubjectColumn.EXIT) {
            if (role != SubjectColumn.BIRTH
                    && all.stream().anyMatch(column -> column.name().equalsIgnoreCase(role.key()))) {
                throw new InvalidInputException(
                        "a column called " + role.key() + " is always read as the " + what + "; rename it in the file");
            }
            return Choice.NONE;
        }
        throw new InvalidInputException("there is no column " + Words.quote(name) + " for the " + what
                + "; the columns are "
                + Words.list(all.stream().map(each -> Words.quote(each.name())).toList()));
    }
}

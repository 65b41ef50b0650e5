package org.countermatch.intake.people;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.Moment;
import org.countermatch.core.RoundingNoise;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.Recurrence;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** Makes one subject of a person's start-stop rows. */
final class StartStopRows {
    private static final String FIRST_EVENTS =
            " A person is a case once. To study first events, set \"events: first\" in the study, which drops the later rows";

    private final Study study;
    private final Table table;
    private final FollowUpColumns columns;

    private int dropped;

    StartStopRows(Study study, Table table, FollowUpColumns columns) {
        this.study = study;
        this.table = table;
        this.columns = columns;
    }

    /** Takes all of a person's rows, in the table's order. Null if they have an error, or all are left out. */
    @Nullable
    SubjectRow join(String person, List<SubjectRow> given) {
        long errors = table.errorCount();
        List<SubjectRow> rows = given.stream()
                .sorted(Comparator.comparingDouble(StartStopRows::start).thenComparingDouble(StartStopRows::stop))
                .toList();
        Map<String, Object> measured = measured(person, rows);
        List<SubjectRow> kept = untilEvent(person, rows, eventDate(person, given));
        int end = kept.size();
        // A missing event in an earlier row says only that follow-up went on.
        while (end > 0
                && columns.leavesOut(
                        kept.get(end - 1).eventCell(), kept.get(end - 1).number())) {
            end--;
        }
        if (end == 0) {
            return null;
        }
        Subject subject = subject(person, kept.subList(0, end));
        return table.errorCount() == errors
                ? new SubjectRow(rows.get(0).number(), subject, measured, MissingEvents.Cell.CODE, null)
                : null;
    }

    /** Follows the last person. */
    void finish() {
        columns.finish();
        if (dropped > 0) {
            table.warn(Words.count(dropped, "row", "rows") + " after a person's first event "
                    + (dropped == 1 ? "was" : "were") + " dropped.");
        }
    }

    /** The earliest that any of the rows has. */
    private @Nullable Moment eventDate(String person, List<SubjectRow> rows) {
        Moment earliest = null;
        for (SubjectRow row : rows) {
            Moment date = row.eventDate();
            if (date != null && earliest != null && !date.equals(earliest) && study.events() == Recurrence.SINGLE) {
                refuse(
                        row,
                        columns.event,
                        Words.quote(person) + " has a second event, at " + date + " beside " + earliest + "."
                                + FIRST_EVENTS);
            }
            earliest = date != null && (earliest == null || date.value() < earliest.value()) ? date : earliest;
        }
        return earliest;
    }

    /** The rows up to the one with the event. */
    private List<SubjectRow> untilEvent(String person, List<SubjectRow> rows, @Nullable Moment date) {
        if (date != null) {
            List<SubjectRow> kept = new ArrayList<>(rows.subList(0, Math.max(1, (int)
                    rows.stream().filter(row -> start(row) < date.value()).count())));
            SubjectRow last = kept.get(kept.size() - 1);
            Subject ended =
                    Objects.requireNonNullElse(columns.endAt(date, last.subject(), last.number()), last.subject());
            kept.set(kept.size() - 1, last.with(ended));
            return kept;
        }
        int end = 1;
        while (end < rows.size() && !rows.get(end - 1).subject().event()) {
            end++;
        }
        List<SubjectRow> later = rows.subList(end, rows.size());
        dropped += later.size();
        if (!later.isEmpty() && study.events() == Recurrence.SINGLE) {
            SubjectRow named = later.stream()
                    .filter(row -> row.subject().event())
                    .findFirst()
                    .orElse(later.get(0));
            refuse(
                    named,
                    columns.event,
                    Words.quote(person) + (named.subject().event() ? " has a second event" : " is still followed")
                            + " after the event in row " + rows.get(end - 1).number() + "." + FIRST_EVENTS);
        }
        return rows.subList(0, end);
    }

    private Subject subject(String person, List<SubjectRow> rows) {
        SubjectRow last = rows.get(rows.size() - 1);
        List<Spell> spells = new ArrayList<>();
        SubjectRow previous = null;
        for (SubjectRow row : rows) {
            Subject part = row.subject();
            Moment entry = requireNonNull(part.entry());
            if (!Objects.equals(part.birth(), last.subject().birth())) {
                refuse(
                        row,
                        columns.birth,
                        Words.quote(person) + " has another " + columns.birth.name() + " in row " + last.number());
            }
            if (start(row) == stop(row)) {
                if (part.event() && previous != null) {
                    refuse(
                            row,
                            columns.exit,
                            "the event of " + Words.quote(person)
                                    + " is in a row that has no length; mark it in the row that ends at its time");
                }
                continue;
            }
            if (previous != null
                    && stop(previous) != Double.POSITIVE_INFINITY
                    && RoundingNoise.explains(entry.value(), stop(previous))
                    && stop(previous) < stop(row)) {
                entry = requireNonNull(previous.subject().exit());
            } else if (previous != null && start(row) < stop(previous)) {
                refuse(
                        row,
                        columns.entry,
                        "this row of " + Words.quote(person) + " overlaps row " + previous.number()
                                + "; each has to start at or after the end of the one before");
            }
            spells.add(new Spell(entry, part.exit(), part.values()));
            previous = row;
        }
        return spells.isEmpty()
                ? last.subject()
                : Subject.of(last.subject().birth(), spells, last.subject().event());
    }

    private Map<String, Object> measured(String person, List<SubjectRow> rows) {
        Map<String, Object> measured = new HashMap<>();
        for (SubjectRow row : rows) {
            row.measured().forEach((variable, value) -> {
                if (!value.equals(measured.computeIfAbsent(variable, absent -> value))) {
                    table.error(
                            row.number(),
                            variable,
                            variable + " of " + Words.quote(person)
                                    + " differs between rows, but a measured number or category has one value; make it a history");
                }
            });
        }
        return measured;
    }

    private void refuse(SubjectRow row, Column column, String message) {
        table.error(row.number(), column.name(), message);
    }

    private static double start(SubjectRow row) {
        return requireNonNull(row.subject().entry()).value();
    }

    private static double stop(SubjectRow row) {
        Moment exit = row.subject().exit();
        return exit == null ? Double.POSITIVE_INFINITY : exit.value();
    }
}

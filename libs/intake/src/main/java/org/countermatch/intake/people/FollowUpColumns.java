package org.countermatch.intake.people;

import org.countermatch.core.Moment;
import org.countermatch.core.RoundingNoise;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.CompetingEvents;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.TimesNeeded;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.PlaceholderWatch;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** The columns of the subjects table that say when someone was followed, and how that ended. */
final class FollowUpColumns {
    private static final int OLDEST = 150;
    private static final int LAST_YEAR = 3000;

    final Column birth;
    final Column entry;
    final Column exit;
    /** Of codes, or of dates. */
    final Column event;

    private final Study study;
    private final Table table;
    private final @Nullable EventColumn codes;
    private final @Nullable MissingEvents missingEvents;
    private final PlaceholderWatch births;
    private final PlaceholderWatch entries;
    private final PlaceholderWatch exits;
    private final PlaceholderWatch eventDates;
    private final boolean based;
    private final boolean blocks;
    private final boolean needsBirth;
    private final boolean keepsCodes;
    private boolean needsDates;
    private boolean looksLikeDays;

    private int lateEvents;

    /** @param whole whether the table is the whole cohort */
    FollowUpColumns(Study study, Table table, boolean whole) {
        this.study = study;
        this.table = table;
        based = study.design().base() != null;
        blocks = study.design().periodYears() > 0;
        needsBirth = TimesNeeded.birth(study);
        needsDates = TimesNeeded.asDates(study);
        keepsCodes = study.hasSeveralOutcomes();
        birth = time(SubjectColumn.BIRTH, needsBirth);
        entry = time(SubjectColumn.ENTRY, TimesNeeded.entry(study) || study.rows() == RowLayout.INTERVALS);
        exit = time(SubjectColumn.EXIT, true);
        CohortRules rules = study.followUp();
        if (rules != null && rules.outcome() != null) {
            event = new Column("event", -1);
            codes = null;
        } else if (study.names(SubjectColumn.EVENT_DATE)) {
            event = time(SubjectColumn.EVENT_DATE, true);
            codes = null;
        } else {
            event = table.required(study.column(SubjectColumn.EVENT), Column.Kind.TEXT);
            codes = new EventColumn(
                    table, event, study.eventValues(), "; list the codes that mean a case under eventValues");
        }
        missingEvents = codes == null ? null : new MissingEvents(study, table, event, codes, whole);
        births = table.watchTimes(birth);
        entries = table.watchTimes(entry);
        exits = table.watchTimes(exit);
        eventDates = table.watchTimes(event);
        if (!based && !study.names(SubjectColumn.ENTRY)) {
            table.expect(entry.name(), Roles::isLikeEntry, "name it as columns.entry");
        }
    }

    /** Reads a row's follow-up. With a date for the event, it is still to be {@linkplain #endAt ended} there. */
    void read(Row row, SubjectCells cells) {
        cells.eventDate = codes == null ? eventDates.time(row) : Double.NaN;
        if (needsBirth) {
            row.require(
                    birth,
                    study.timescale() == Timescale.AGE
                            ? "; the age scale needs it"
                            : "; followUp or a caliper needs it");
        }
        if (entry.present()) {
            row.require(entry, "; give everyone an entry, or leave the column out");
        }
        double born = births.time(row);
        double entered = entries.time(row);
        double left = based ? 0 : exits.time(row);
        if (needsDates && !(Double.isNaN(entered) && Double.isNaN(left) && Double.isNaN(born))) {
            if (!table.hasDates()) {
                row.error(exit, "the times are plain numbers, but code lists, followUp and spans in days need dates");
            }
            // The table holds its other times to the kind of the first.
            needsDates = false;
        }
        cells.birth = born;
        cells.entry = entered;
        cells.exit = left;
        cells.event = codes != null && codes.isCase(row);
        // Someone who is still followed has no outcome to know.
        cells.eventCell = codes == null || Double.isNaN(left) ? MissingEvents.Cell.CODE : codes.lastCell();
        cells.outcome = cells.event && keepsCodes && codes != null ? codes.lastCode() : null;
        if (cells.event && exit.present()) {
            row.require(exit, ", but a case needs the time of its event");
        }

        row.inOrder(entry, entered, exit, left);
        if (needsBirth) {
            row.inOrder(birth, born, Double.isNaN(entered) ? exit : entry, Double.isNaN(entered) ? left : entered);
        }
        looksLikeDays |= !table.hasDates() && (left - born > OLDEST || (blocks && left > LAST_YEAR));
    }

    /** Follow-up that ends with an event at the date, unless it has ended before. Null, with an error, if it has not begun. */
    @Nullable
    Subject endAt(Moment date, Subject subject, long row) {
        Moment start = subject.entry() != null ? subject.entry() : subject.birth();
        if (start != null && date.value() < start.value()) {
            table.error(
                    row,
                    event.name(),
                    event.name() + " " + date + " is before " + (subject.entry() != null ? entry : birth).name() + " "
                            + start + "; leave out people who had the event before follow-up began");
            return null;
        }
        Moment end = subject.exit();
        if (end != null && date.value() > end.value() && !RoundingNoise.explains(date.value(), end.value())) {
            lateEvents++;
            return subject;
        }
        return new Subject(
                subject.birth(),
                subject.entry(),
                end == null || date.value() < end.value() ? date : end,
                true,
                subject.values());
    }

    /** Takes the row that ends someone's follow-up, and says whether it is dropped for its unknown event. */
    boolean leavesOut(MissingEvents.Cell eventCell, long row) {
        return missingEvents != null && missingEvents.leavesOut(eventCell, row);
    }

    /** Follows the last row. */
    void finish() {
        if (missingEvents != null) {
            missingEvents.finish();
        }
        if (codes != null) {
            CompetingEvents.objection(study, codes.otherEndings())
                    .ifPresent(why -> table.error(0, event.name(), event.name() + " " + why));
        }

        if (lateEvents > 0) {
            table.warn(Words.count(lateEvents, "person has", "people have") + " a date in " + event.name()
                    + " that is outside their follow-up, and did not count as a case.");
        }
        if (looksLikeDays) {
            table.warn(
                    "its times are plain numbers that look like days, as a spreadsheet's unformatted dates do. Ages, lags and periodYears are then in days too; if they are dates, write them as dates.");
        }
    }

    /** A date of birth is read only if the study needs or names it or has rules of follow-up, so that it is not stored without cause. */
    private Column time(SubjectColumn which, boolean needed) {
        String name = study.column(which);
        if (based) {
            return new Column(name, -1);
        }
        if (needed || study.names(which)) {
            return table.required(name, Column.Kind.TIME);
        }
        return which == SubjectColumn.BIRTH && study.followUp() == null
                ? new Column(name, -1)
                : table.optional(name, Column.Kind.TIME);
    }
}

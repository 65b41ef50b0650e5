package org.countermatch.tables;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.Eligibility;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.FileFormat;
import org.countermatch.core.study.Study;
import org.countermatch.tables.records.HeldRecords;
import org.countermatch.tables.records.RecordsReader;
import org.jspecify.annotations.Nullable;

/** A cohort put together from files, for offline work. */
public final class Extract {
    private final Cohort people = new Cohort();
    private final List<String> warnings = new ArrayList<>();
    private @Nullable Moment firstTime;
    private final Flow flow = new Flow(Map.of());
    private @Nullable HeldRecords records;
    private @Nullable MatchedCodes matched;

    /** Add the subjects first. Rows about anyone else are counted in a warning: they may be of retracted people. */
    public void add(Intake intake, Study study, Source source) {
        Set<String> strangers = new TreeSet<>();
        boolean straight = intake == Intake.SUBJECTS && people.isEmpty();
        Reading reading = intake.read(study, source, true, straight ? people : null, batch -> {
            checkTimes(batch, source);
            for (int row = 0; !straight && row < batch.size(); row++) {
                if (batch.saysAnything(row) && !people.isEnrolled(batch.applyTo(people, row))) {
                    strangers.add(batch.people().id(row));
                }
            }
        });
        warnings.addAll(reading.warnings());
        warnOf(strangers, source.name());
    }

    /** Adds coded records. They count from {@link #applyRecords} on. */
    public void addRecords(Study study, Source source, FileFormat format, LongConsumer progress) {
        records = records == null ? new HeldRecords(study) : records;
        warnings.addAll(records.read(source, format, progress).warnings());
    }

    /** Follows the last table: gives everyone their records, and leaves in the cohort whom the study's rules do. */
    public void applyRecords(Study study, Horizon horizon) {
        if (records != null) {
            Set<String> strangers = new TreeSet<>();
            try (HeldRecords held = records) {
                warnings.addAll(held.forEachPerson((id, lists) -> {
                    int row = people.rowOf(id);
                    if (row < 0 || !people.isEnrolled(row)) {
                        strangers.add(id);
                    } else {
                        lists.forEach(
                                (list, series) -> people.records().column(list).set(row, series));
                    }
                }));
                matched = held.matched();
            }
            records = null;
            warnOf(strangers, RecordsReader.TABLE);
        }
        CohortRules rules = study.followUp();
        for (int row = 0; rules != null && row < people.size(); row++) {
            Subject observed = people.subject(row);
            if (observed != null) {
                Eligibility eligibility = Eligibility.of(rules, observed, people.data(row));
                people.setSubject(row, eligibility.followed());
                flow.add(eligibility, 1);
            }
        }
        warnings.addAll(flow.warnings(rules, horizon, LocalDate.now(ZoneOffset.UTC)));
    }

    public Flow flow() {
        return flow;
    }

    /** The codes that each list matched; empty without records. */
    public Map<String, List<MatchedCodes.Count>> matchedCodes() {
        return matched == null ? Map.of() : matched.byList();
    }

    /** Adds what the maker of a table had to say of it. */
    public void warn(List<String> more) {
        warnings.addAll(more);
    }

    private void warnOf(Set<String> strangers, String table) {
        if (!strangers.isEmpty()) {
            warnings.add(table + ": " + Words.count(strangers.size(), "id is", "ids are")
                    + " not in the cohort, so their rows were not used: " + Words.list(strangers) + "."
                    + IdSpellings.cause(strangers, id -> people.get(id).subject() != null));
        }
    }

    /** The horizon at a time, which has to be of the same kind as the cohort's. */
    public Horizon completeThrough(@Nullable Moment time) {
        if (time != null && !agrees(time)) {
            throw new InvalidInputException("complete-through: " + mismatch(time));
        }
        return new Horizon(time);
    }

    public Cohort people() {
        return people;
    }

    public List<String> warnings() {
        return warnings;
    }

    /** What to say of a time that is not of the kind that the rest of a study has. */
    public static String mismatch(Moment time) {
        return time
                + (time.date()
                        ? " is a date, but the study's other times are numbers"
                        : " is a number, but the study's other times are dates");
    }

    /** A table's times are all of one kind, so its first speaks for them. */
    private void checkTimes(Batch batch, Source source) {
        for (int row = 0; row < batch.size(); row++) {
            Moment time = batch.someTime(row);
            if (time != null && !agrees(time)) {
                throw new InvalidInputException(
                        new InputError(source.name(), batch.sourceRow(row), null, mismatch(time)));
            } else if (time != null) {
                return;
            }
        }
    }

    private boolean agrees(Moment time) {
        firstTime = firstTime == null ? time : firstTime;
        return firstTime.date() == time.date();
    }
}

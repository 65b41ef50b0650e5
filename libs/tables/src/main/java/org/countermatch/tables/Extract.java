package org.countermatch.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** A cohort put together from files, for offline work. */
public final class Extract {
    private final Cohort people = new Cohort();
    private final List<String> warnings = new ArrayList<>();
    private @Nullable Moment firstTime;

    /** Add the subjects first. Rows about anyone else are counted in a warning: they may be of retracted people. */
    public void add(Intake intake, Study study, Source source) {
        Set<String> strangers = new TreeSet<>();
        Recipient recipient = reports -> {
            Person person = people.get(reports.get(0).amendment().id());
            for (Report report : reports) {
                person = report.amendment().applyTo(person);
                Moment time = report.amendment().someTime().orElse(null);
                if (time != null && !agrees(time)) {
                    throw new InvalidInputException(report.error(null, mismatch(time)));
                }
            }
            people.put(person);
            if (person.subject() == null) {
                strangers.add(person.id());
            }
        };
        Reading reading = intake == Intake.SUBJECTS
                ? Intake.readCohort(study, source, recipient)
                : intake.read(study, source, recipient);
        warnings.addAll(reading.warnings());
        if (!strangers.isEmpty()) {
            warnings.add(source.name() + ": " + Words.count(strangers.size(), "id is", "ids are")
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

    private boolean agrees(Moment time) {
        firstTime = firstTime == null ? time : firstTime;
        return firstTime.date() == time.date();
    }
}

package org.countermatch.tables;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.jspecify.annotations.Nullable;

/** A cohort put together from files, for offline work. */
public final class Extract {
    private final Map<String, Person> people = new HashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private @Nullable Moment firstTime;

    /** Add the subjects first. Rows about anyone else are counted in a warning: they may be of retracted people. */
    public void add(Reports table) {
        Set<String> strangers = new TreeSet<>();
        for (Reports.Report report : table.reports()) {
            Amendment amendment = report.amendment();
            Person person = amendment.applyTo(people.getOrDefault(amendment.id(), Person.unknown(amendment.id())));
            people.put(person.id(), person);
            if (person.subject() == null) {
                strangers.add(person.id());
            }
            amendment.someTime().ifPresent(time -> {
                if (!agrees(time)) {
                    throw new InvalidInputException(table.errorAt(report, null, mismatch(time)));
                }
            });
        }
        warnings.addAll(table.warnings());
        if (!strangers.isEmpty()) {
            warnings.add(table.source() + ": " + Words.count(strangers.size(), "id is", "ids are")
                    + " not in the cohort, so their rows were not used: " + Words.list(strangers) + ".");
        }
    }

    /** The horizon at a time, which has to be of the same kind as the cohort's. */
    public Horizon completeThrough(@Nullable Moment time) {
        if (time != null && !agrees(time)) {
            throw new InvalidInputException("complete-through: " + mismatch(time));
        }
        return new Horizon(time);
    }

    public Collection<Person> people() {
        return people.values();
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

package org.countermatch.cohort.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Spellings;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.table.MissingTimes;
import org.countermatch.intake.table.MissingValues;
import org.jspecify.annotations.Nullable;

/**
 * Turns a stored person into the one that their rows would give if they were sent now: under the study's present
 * {@code missing} and {@code missingDates}, and with one spelling for each level. Applying it twice changes nothing.
 */
public final class Rereading {
    private final Study study;
    private final MissingTimes noTime;
    private final Map<String, Set<String>> levels;
    private final Map<List<String>, String> spellings = new HashMap<>();
    private final Map<String, Long> done = new TreeMap<>();

    /** @param levels by variable, the spellings that others give way to */
    public Rereading(Study study, Map<String, Set<String>> levels) {
        this.study = study;
        this.levels = levels;
        noTime = new MissingTimes(study.format());
    }

    /** Takes someone with their row as it was sent. What it cannot settle stays; see {@link #lacksTime}. */
    public Person of(Person person) {
        Subject subject = person.subject();
        Map<String, List<HistoryEntry>> histories = new HashMap<>(person.histories());
        histories.replaceAll((name, entries) -> entries.stream()
                .filter(entry -> !isMissing(study.variables().get(name), entry.value()))
                .toList());
        Map<String, List<ExposurePeriod>> exposures = new HashMap<>(person.exposures());
        exposures.replaceAll((name, periods) ->
                periods.stream().map(period -> of(name, period)).toList());
        return new Person(
                person.id(),
                subject == null ? null : of(subject),
                of(person.measurements()),
                histories,
                exposures,
                person.unmeasurable(),
                person.records(),
                person.adopted());
    }

    /** A lab's result, in the stored spelling if it is a level. */
    public SourcedAmendment of(SourcedAmendment report) {
        return report.amendment() instanceof Amendment.Measurement result && result.value() instanceof String level
                ? new SourcedAmendment(
                        report.source(),
                        report.row(),
                        new Amendment.Measurement(result.id(), result.variable(), spelt(result.variable(), level)))
                : report;
    }

    /** Whether a time that stands for none is where a reader would have refused an empty cell, or has hidden an event. */
    boolean lacksTime(Person person) {
        Subject subject = person.subject();
        if (subject != null
                && (isMissing(subject.birth())
                        || isMissing(subject.entry())
                        || (isMissing(subject.exit()) && !opens(subject)))) {
            return true;
        }
        return (subject != null && lacksTime(subject.spells(), Spell::entry))
                || lacksTime(person.histories(), HistoryEntry::time)
                || lacksTime(person.exposures(), ExposurePeriod::start);
    }

    private <T> boolean lacksTime(Map<String, List<T>> series, Function<T, Moment> time) {
        return !series.isEmpty() && series.values().stream().anyMatch(rows -> lacksTime(rows, time));
    }

    private <T> boolean lacksTime(List<T> rows, Function<T, Moment> time) {
        return !rows.isEmpty() && rows.stream().map(time).anyMatch(this::isMissing);
    }

    /** What it has changed so far, as phrases. */
    public List<String> changes() {
        return done.entrySet().stream()
                .map(change -> change.getKey() + " (" + Words.count(change.getValue(), "time", "times") + ")")
                .toList();
    }

    private Subject of(Subject was) {
        boolean opens = opens(was);
        if (opens) {
            note(was.exit() + (was.event() ? " is no date of an event" : " is no exit"));
        }
        Moment exit = opens ? null : was.exit();
        boolean event = was.event() && !opens;
        if (was.spells().isEmpty()) {
            return new Subject(was.birth(), was.entry(), exit, event, of(was.values())).withOutcome(was.outcome());
        }
        List<Spell> spells = new ArrayList<>();
        for (Spell spell : was.spells()) {
            boolean last = spells.size() == was.spells().size() - 1;
            spells.add(new Spell(spell.entry(), last ? exit : spell.exit(), of(spell.values())));
        }
        return Subject.of(was.birth(), spells, event).withOutcome(was.outcome());
    }

    /**
     * Whether the exit stands for none, and the person is simply still followed. Where events come as dates, a far one has made a
     * case of someone who had neither an event nor an exit, while an early one may have hidden an event.
     */
    private boolean opens(Subject subject) {
        Moment exit = subject.exit();
        if (exit == null || !isMissing(exit)) {
            return false;
        }
        return study.names(SubjectColumn.EVENT_DATE)
                ? subject.event() || subject.entry() != null || !exit.date() || exit.value() > 0
                : !subject.event();
    }

    private ExposurePeriod of(String exposure, ExposurePeriod period) {
        Double intensity = period.intensity();
        boolean unknown = intensity != null
                && study.variables().values().stream()
                        .filter(variable ->
                                variable.readsIntensity() && variable.series().equals(exposure))
                        .anyMatch(variable -> isMissing(variable, intensity));
        return new ExposurePeriod(
                period.start(), isMissing(period.end()) ? null : period.end(), unknown ? null : intensity);
    }

    private Map<String, Object> of(Map<String, Object> values) {
        Map<String, Object> read = new HashMap<>();
        values.forEach((name, value) -> {
            if (!isMissing(study.variables().get(name), value)) {
                read.put(name, value instanceof String level ? spelt(name, level) : value);
            }
        });
        return read;
    }

    private String spelt(String variable, String level) {
        Set<String> known = levels.getOrDefault(variable, Set.of());
        String spelt = known.isEmpty() || known.contains(level)
                ? level
                : spellings.computeIfAbsent(
                        List.of(variable, level),
                        absent -> requireNonNull(
                                Spellings.levels(Map.of(level, 1), known).get(level)));
        if (!Objects.equals(spelt, level)) {
            note(variable + " " + Words.quote(level) + " is " + Words.quote(spelt));
        }
        return spelt;
    }

    private boolean isMissing(@Nullable Variable variable, Object value) {
        return variable != null && MissingValues.has(study, variable, value);
    }

    private boolean isMissing(@Nullable Moment time) {
        return time != null && noTime.has(time.value(), time.date());
    }

    private void note(String change) {
        done.merge(change, 1L, Long::sum);
    }
}

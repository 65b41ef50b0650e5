package org.countermatch.cohort.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.RefusalException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.RecordLists;
import org.countermatch.core.sampling.pool.StrataResolution;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.TimesNeeded;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** The rules for changing a study that already has data. */
public final class Redefinition {
    private Redefinition() {}

    /**
     * The study to store. What was generated or resolved for the stored one is kept, unless the new one states its own.
     * The people are read only if the change could bear on them.
     *
     * @param reopened whether an admin lifts the locks, and has the strata taken from the data anew
     */
    public static Study of(StudyRow row, Study sent, StoredPeople people, boolean reopened) {
        Study stored = row.study();
        Study seeded = sent.seed() == null ? sent.withSeed(requireNonNull(stored.seed())) : sent;
        Study next = reopened ? seeded : StrataResolution.carryOver(stored, seeded);
        next = next.withNearTiesByDefault(stored.nearTies()).withDoubts(stored.doubts());
        boolean toppedUp = TopUp.onlyAddsControls(stored, next) && people.hasAdoptedSets(row.id);
        refuseIf(
                !reopened
                        && !toppedUp
                        && row.cases > 0
                        && stored.design().scheme().resolved()
                        && !drawnBy(next).equals(drawnBy(stored)),
                "The design is locked, since a change would redraw the controls");
        check(row, stored, next, () -> people.all(row.id, false), reopened);
        refuseIf(
                TimesNeeded.asDates(next) && Boolean.FALSE.equals(row.dates),
                "Code lists, followUp and spans in days need dates, but the study's times are numbers");
        refuseIf(
                stored.hasCodedOutcome() != next.hasCodedOutcome() && (row.people > 0 || people.anyObserved(row.id)),
                "A study with people cannot gain or lose followUp.outcome, since they were stored with or without their event");
        return next;
    }

    /** A definition without the keys that the services keep. */
    public static Study asSent(Study given) {
        return given.without(ExportMark.KEY, Study.AWAITED_CODES, Study.DOUBTS);
    }

    /** Whether other values or times stand for none. */
    public static boolean readsOtherwise(Study stored, Study next) {
        return !Objects.equals(stored.format().missingDates(), next.format().missingDates())
                || next.variables().values().stream()
                        .anyMatch(variable -> !stored.missing(variable).equals(next.missing(variable)));
    }

    /** The settings that have taken something from what was sent, and would no longer. Only sending it again brings that back. */
    public static List<String> irreversible(Study stored, Study next) {
        List<String> keys = new ArrayList<>();
        if (!Set.copyOf(next.eventValues()).equals(Set.copyOf(stored.eventValues()))) {
            keys.add("eventValues");
        }
        if (stored.unknownEvents() != null && stored.unknownEvents() != next.unknownEvents()) {
            keys.add("unknownEvents");
        }
        if (!missingDates(next).containsAll(missingDates(stored))) {
            keys.add("format.missingDates");
        }
        next.variables().forEach((name, variable) -> {
            if (!next.missing(variable)
                    .orElse(List.of())
                    .containsAll(stored.missing(variable).orElse(List.of()))) {
                keys.add("variables." + name + ".missing");
            }
        });
        return keys;
    }

    /** Whether the people's records have to be sorted anew, or other rules applied to them. */
    public static boolean derivesOtherwise(Study stored, Study next) {
        return !next.document().agreesOn("codes", stored.document())
                || !Objects.equals(next.followUp(), stored.followUp())
                || !new RecordLists(next).readsAs(new RecordLists(stored));
    }

    /** Of the row that was sent for someone. */
    public static void checkTimes(Study study, String id, Subject observed) {
        refuseIf(
                observed.birth() == null && TimesNeeded.birth(study),
                "The stored person " + Words.quote(id) + " has no birth, which the study now needs");
        refuseIf(
                observed.entry() == null && TimesNeeded.entry(study),
                "The stored person " + Words.quote(id) + " has no entry, which the study now needs");
    }

    private static List<Moment> missingDates(Study study) {
        return Objects.requireNonNullElse(study.format().missingDates(), List.of());
    }

    /** The size of the cohort that a sample came from moves no control. */
    private static Map<?, ?> drawnBy(Study study) {
        Map<?, ?> design =
                new HashMap<>((Map<?, ?>) study.document().find("design").orElseThrow());
        design.remove(CohortSize.KEY);
        return design;
    }

    private static void check(StudyRow row, Study stored, Study next, Supplier<List<Person>> people, boolean reopened) {
        if (!reopened && row.cases > 0 && stored.design().scheme().resolved()) {
            refuseIf(
                    !Objects.equals(next.seed(), stored.seed()),
                    "The seed is locked, since a change would redraw the controls");

            refuseIf(
                    !drawsAlike(stored, next),
                    "The time scale and the variables of the design are locked, since a change would redraw the controls");
        }
        for (String key : reopened || row.people == 0 ? List.<String>of() : irreversible(stored, next)) {
            refuseIf(
                    true,
                    key
                            + (key.contains("missing")
                                    ? " can only gain values, since those that it had were not stored"
                                    : " cannot change, since only who is a case was stored, and not the codes"));
        }
        refuseIf(
                row.people > 0
                        && (next.design().base() == null) != (stored.design().base() == null),
                "A study with people cannot gain or lose a base, since they were stored with either a base or times");
        if (!next.carried().equals(stored.carried())
                || !next.design().equals(stored.design())
                || next.timescale() != stored.timescale()
                || readsOtherwise(stored, next)
                || !next.belowDetection().equals(stored.belowDetection())) {
            List<Person> everyone = people.get();
            List<Variable> lost = lost(stored, next);
            for (Variable variable : reopened ? List.<Variable>of() : lost) {
                refuseIf(
                        everyone.stream()
                                .anyMatch(person ->
                                        !without(person, List.of(variable)).equals(person)),
                        "The variable " + variable.name()
                                + " may have data, so it must stay, with its type, exposure and \"measured\"");
            }
            stored.belowDetection()
                    .forEach((name, rule) -> refuseIf(
                            rule != next.belowDetection().get(name)
                                    && !lost.contains(stored.variables().get(name))
                                    && everyone.stream()
                                            .anyMatch(person -> rule.limit(person.measurements(), name) != null),
                            "Values of " + name
                                    + " are stored by its rule for belowDetection; withdraw those before it changes"));
            for (Panel panel : reopened ? List.<Panel>of() : Panel.among(stored.variables())) {
                refuseIf(
                        next.variables().get(panel.name()) instanceof Panel now
                                && !(now.readsAs(panel)
                                        && stored.missing(panel)
                                                .orElse(List.of())
                                                .equals(next.missing(now).orElse(List.of())))
                                && everyone.stream().anyMatch(person -> person.collected(panel)),
                        "The values of " + panel.name()
                                + " were stored by its scale, missing, flagged and belowDetection; revert them before one of those changes");
            }
            Rereading rereading = new Rereading(next, Map.of());
            for (Person known : everyone) {
                check(next, rereading.of(without(known, lost)));
            }
        }
    }

    public static void check(Study study, Person person) {
        Subject subject = person.subject();
        (subject == null ? List.of(person.measurements()) : subject.valuesByRow())
                .forEach(values -> check(study, person, values));
    }

    /** The variables whose stored data the next definition has no place for. */
    public static List<Variable> lost(Study stored, Study next) {
        return stored.variables().values().stream()
                .filter(variable -> !storedAlike(variable, next.variables().get(variable.name())))
                .filter(variable -> variable.source() != Variable.Source.EXPOSURES
                        || next.variables().values().stream().noneMatch(other -> storedAlike(variable, other)))
                .toList();
    }

    public static Person without(Person person, List<Variable> lost) {
        if (lost.isEmpty()) {
            return person;
        }
        Set<String> names = lost.stream()
                .flatMap(variable -> Stream.of(variable.name(), BelowDetection.limitOf(variable.name())))
                .collect(Collectors.toSet());
        Set<String> exposures = lost.stream()
                .filter(variable -> variable.source() == Variable.Source.EXPOSURES)
                .map(Variable::series)
                .collect(Collectors.toSet());
        Subject was = person.subject();
        Subject subject = was == null
                ? null
                : was.spells().isEmpty()
                        ? new Subject(was.birth(), was.entry(), was.exit(), was.event(), without(was.values(), names))
                        : Subject.of(
                                        was.birth(),
                                        was.spells().stream()
                                                .map(spell -> new Spell(
                                                        spell.entry(), spell.exit(), without(spell.values(), names)))
                                                .toList(),
                                        was.event())
                                .withOutcome(was.outcome());
        return new Person(
                person.id(),
                subject,
                without(person.measurements(), names),
                without(person.histories(), names),
                without(person.exposures(), exposures),
                without(person.unmeasurable(), names),
                person.records(),
                person.adopted());
    }

    private static <V> Map<String, V> without(Map<String, V> values, Set<String> names) {
        Map<String, V> rest = new HashMap<>(values);
        rest.keySet().removeAll(names);
        return rest;
    }

    private static boolean drawsAlike(Study stored, Study next) {
        // Declaring the levels moves no control, unless some number is listed by stratum.
        boolean listed = Stream.of("perStratum", "probabilities", "caseProbability")
                .anyMatch(key -> stored.document().find("design", key).orElse(null) instanceof List);
        boolean unlisted = !listed && !stored.design().scheme().needsBase();
        return (unlisted
                        || stored.design()
                                .scheme()
                                .strata()
                                .equals(next.design().scheme().strata()))
                && next.timescale() == stored.timescale()
                && stored.design().variables().stream()
                        .filter(variable -> variable.changes() || variable instanceof Derived)
                        .filter(variable -> !(variable instanceof Clock))
                        .allMatch(variable ->
                                definedAlike(variable, next.declared().get(variable.name())));
    }

    /** A derived variable is not changed by where its columns are read from, or by their levels being declared. */
    private static boolean definedAlike(Variable before, @Nullable Variable after) {
        if (before instanceof Derived was) {
            return after instanceof Derived now
                    && was.recipe().equals(now.recipe())
                    && IntStream.range(0, was.inputs().size())
                            .allMatch(i -> definedAlike(
                                    was.inputs().get(i), now.inputs().get(i)));
        }
        return before.changes() ? before.equals(after) : after != null && after.source() == before.source();
    }

    private static boolean storedAlike(Variable before, @Nullable Variable after) {
        if (before.source() == Variable.Source.RECORDS) {
            return true;
        }
        return after != null
                && before.source() == after.source()
                && before.asCategory().isPresent() == after.asCategory().isPresent()
                && before.measured() == after.measured()
                && before.series().equals(after.series());
    }

    /** What the readers would have refused, had the study been like this when the person was sent. */
    private static void check(Study study, Person person, Map<String, Object> values) {
        String who = "The stored person " + Words.quote(person.id());
        Subject subject = person.subject();
        for (Variable variable : study.variables().values()) {
            Object value = (variable.measured() ? person.measurements() : values).get(variable.name());
            Variable.Category category = variable.asCategory().orElse(null);
            if (value != null && category != null) {
                refuseIf(
                        !(category.levels().isEmpty() || category.levels().contains(value.toString()))
                                || !study.design().hasStratumFor(variable, value),
                        who + " has a level of " + variable.name() + " that the study does not list");
            }
            if (study.design().variables().contains(variable)) {
                boolean lacking = variable.readsIntensity()
                        ? person.exposures().containsKey(variable.series()) && !person.collected(variable)
                        : !variable.changes() && subject != null && value == null;
                refuseIf(lacking, who + " has no " + variable.name() + ", which the design needs");
            }
        }
        if (subject != null) {
            study.design()
                    .underivable(values)
                    .ifPresent(variable ->
                            refuseIf(true, who + " has no " + variable.name() + ", which the design needs"));
            refuseIf(
                    study.timescale() == Timescale.AGE && subject.birth() == null,
                    who + " has no birth, which the age scale needs");
            refuseIf(
                    study.timescale() == Timescale.SINCE_ENTRY && subject.entry() == null,
                    who + " has no entry, which the time scale needs");
            if (study.followUp() == null) {
                checkTimes(study, person.id(), subject);
            }
        }
    }

    private static void refuseIf(boolean refused, String reason) {
        if (refused) {
            throw new RefusalException(
                    RefusalException.Reason.CONFLICT,
                    reason + ". Leave that as it is, have an admin reopen it, or create a new study.");
        }
    }
}

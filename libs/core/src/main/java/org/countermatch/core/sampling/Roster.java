package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/** A study's people, with those who are enrolled filed into pools by what is fixed about them. */
final class Roster {
    private static final String UNSTRATIFIED = "";

    final Stratifier stratifier;
    final Priorities priorities;

    private final Study study;
    private final List<Variable> fixedMatch;
    private final Map<String, Person> notEnrolled = new HashMap<>();
    private final Map<String, Candidate> candidates = new HashMap<>();
    private final Map<String, Candidate> cases = new HashMap<>();
    private final Index<String> anchors = new Index<>(new HashMap<>());
    private final Map<List<Object>, Map<String, Pool>> pools = new HashMap<>();

    Roster(Study study) {
        this.study = study;
        stratifier = Stratifier.of(study.design().scheme());
        priorities = new Priorities(requireNonNull(study.seed(), "a draw needs a seed"));
        fixedMatch = study.design().match().stream()
                .filter(Variable.Fixed.class::isInstance)
                .toList();
    }

    /** Files a person, in place of any earlier record of them. */
    void put(Person person) {
        notEnrolled.remove(person.id());
        cases.remove(person.id());
        Candidate earlier = candidates.remove(person.id());
        if (earlier != null) {
            pool(earlier).remove(earlier);
            Optional.ofNullable(setIdOf(earlier)).ifPresent(set -> anchors.unlink(set, person.id()));
        }
        FollowUp followUp = FollowUp.of(person, study.timescale());
        if (followUp == null) {
            notEnrolled.put(person.id(), person);
            return;
        }
        Candidate candidate = new Candidate(followUp, priorities);
        candidates.put(person.id(), candidate);
        pool(candidate).add(candidate);
        Optional.ofNullable(setIdOf(candidate)).ifPresent(set -> anchors.link(set, person.id()));
        if (followUp.failed()) {
            cases.put(person.id(), candidate);
        }
    }

    @Nullable
    Candidate candidate(String id) {
        return candidates.get(id);
    }

    @Nullable
    Person person(String id) {
        Candidate candidate = candidates.get(id);
        return candidate == null ? notEnrolled.get(id) : candidate.followUp.person();
    }

    Stream<Person> people() {
        return Stream.concat(
                candidates.values().stream().map(candidate -> candidate.followUp.person()),
                notEnrolled.values().stream());
    }

    /** The set that a person gives rise to: as a case, or in some designs just by being in a base. Null if none. */
    @Nullable
    String setIdOf(@Nullable Candidate candidate) {
        Design design = study.design();
        if (candidate == null || !(candidate.followUp.failed() || design.independent())) {
            return null;
        }
        if (!design.grouped()) {
            return candidate.id();
        }
        FollowUp followUp = candidate.followUp;
        List<Object> parts = new ArrayList<>();
        design.match().forEach(variable -> parts.add(followUp.designValueAt(variable, followUp.exit())));
        if (design.base() != null) {
            return parts.get(0).toString();
        }
        parts.add(0, followUp.failureTime(study.timescale()).toPlain());
        if (design.periodYears() > 0) {
            Moment exit = requireNonNull(followUp.subject().exit());
            parts.add(
                    new Moment(CalendarBlock.around(exit, design.periodYears()).start(), exit.date()).toPlain());
        }
        return parts.stream()
                .map(part -> part instanceof Double number
                        ? Decimals.typed(number).toPlainString()
                        : part.toString().replace("\\", "\\\\").replace("|", "\\|"))
                .collect(Collectors.joining("|"));
    }

    Set<String> setIds() {
        return anchors.keys();
    }

    /** The people who give rise to a set. */
    Set<String> anchors(String set) {
        return anchors.get(set);
    }

    int enrolled() {
        return candidates.size();
    }

    Map<String, Candidate> cases() {
        return cases;
    }

    /** Whether a pool settles both the matching and the stratum of everyone in it. */
    boolean poolsAreStrata() {
        return stratifier.fixed() && fixedMatch.size() == study.design().match().size();
    }

    /** The pools that can hold a control for this person, by stratum where that is fixed. */
    Map<String, Pool> poolsAround(Candidate candidate) {
        return pools.getOrDefault(matchKey(candidate), Map.of());
    }

    /** The design's strata; for undeclared levels, those that anyone has. */
    List<String> strata() {
        if (!stratifier.declared().isEmpty()) {
            return stratifier.declared();
        }
        return pools.values().stream()
                .flatMap(byStratum -> byStratum.entrySet().stream())
                .filter(entry -> !entry.getValue().isEmpty() && !entry.getKey().equals(UNSTRATIFIED))
                .map(Map.Entry::getKey)
                .distinct()
                .sorted()
                .toList();
    }

    private Pool pool(Candidate candidate) {
        return pools.computeIfAbsent(matchKey(candidate), key -> new HashMap<>())
                .computeIfAbsent(
                        stratifier.fixed() ? stratifier.stratum(candidate, 0) : UNSTRATIFIED, key -> new Pool());
    }

    private List<Object> matchKey(Candidate candidate) {
        return fixedMatch.isEmpty()
                ? List.of()
                : fixedMatch.stream()
                        .map(variable -> candidate.followUp.designValueAt(variable, 0))
                        .toList();
    }
}

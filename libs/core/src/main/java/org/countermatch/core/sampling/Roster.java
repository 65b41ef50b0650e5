package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Person;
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
        }
        FollowUp followUp = FollowUp.of(person, study.timescale());
        if (followUp == null) {
            notEnrolled.put(person.id(), person);
            return;
        }
        Candidate candidate = new Candidate(followUp, priorities);
        candidates.put(person.id(), candidate);
        pool(candidate).add(candidate);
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
                .filter(entry -> !entry.getValue().isEmpty())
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

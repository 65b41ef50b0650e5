package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.MergedTimes;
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
    final MergedTimes times;

    private final Study study;
    private final List<Variable> fixedMatch;
    private final Cohort people;
    private final Map<String, Candidate> cases = new HashMap<>();
    private final Index<String> anchors = new Index<>(new HashMap<>());
    private final Map<List<Object>, Map<String, Pool>> pools = new HashMap<>();

    /** By row, the person's place in their pool. */
    private int[] slots = new int[0];

    /** By row. Only those whom a draw has needed are made, which with fixed strata is little more than the sample. */
    private @Nullable Candidate[] candidates = new Candidate[0];

    /** By row, the slots of the stretches after a person's first. */
    private final Map<Integer, int[]> laterSlots = new HashMap<>();

    private int enrolled;

    /** Nobody is filed yet. */
    Roster(Study study, Cohort people, MergedTimes times) {
        this.times = times;
        this.study = study;
        this.people = people;
        stratifier = Stratifier.of(study.design().scheme());
        priorities = new Priorities(requireNonNull(study.seed(), "a draw needs a seed"));
        fixedMatch = study.design().match().stream()
                .filter(Variable.Fixed.class::isInstance)
                .toList();
    }

    /** Files the person whom the cohort has in this row. */
    void file(int row, Person person) {
        if (row >= slots.length) {
            slots = Arrays.copyOf(slots, Math.max(people.size(), row + row / 2));
            candidates = Arrays.copyOf(candidates, slots.length);
        }
        Candidate candidate = candidateOf(person);
        if (candidate != null) {
            enrolled++;
            List<FollowUp.Stretch> stretches = candidate.followUp.stretches();
            if (stretches.size() > 1) {
                laterSlots.put(row, new int[stretches.size() - 1]);
            }
            for (int i = 0; i < stretches.size(); i++) {
                place(row, i, pool(candidate, stretches.get(i).exit()).add(row, candidate, i));
            }
            Optional.ofNullable(setIdOf(candidate)).ifPresent(set -> anchors.link(set, person.id()));
            if (candidate.followUp.failed()) {
                cases.put(person.id(), candidate);
                candidates[row] = candidate;
            }
        }
    }

    /** Takes out a person as they were filed. */
    void unfile(int row, Person person) {
        Candidate candidate = candidateOf(person);
        if (candidate != null) {
            enrolled--;
            List<FollowUp.Stretch> stretches = candidate.followUp.stretches();
            for (int i = 0; i < stretches.size(); i++) {
                pool(candidate, stretches.get(i).exit())
                        .remove(i == 0 ? slots[row] : requireNonNull(laterSlots.get(row))[i - 1], candidate);
            }
            laterSlots.remove(row);
            Optional.ofNullable(setIdOf(candidate)).ifPresent(set -> anchors.unlink(set, person.id()));
            cases.remove(person.id());
            candidates[row] = null;
        }
    }

    void place(int row, int stretch, int slot) {
        if (stretch == 0) {
            slots[row] = slot;
        } else {
            requireNonNull(laterSlots.get(row))[stretch - 1] = slot;
        }
    }

    /** Null for someone who is not enrolled. */
    @Nullable
    Candidate candidateOf(Person person) {
        FollowUp followUp = FollowUp.of(person, study.timescale(), times);
        return followUp == null ? null : new Candidate(followUp, priorities);
    }

    @Nullable
    Candidate candidate(String id) {
        int row = people.rowOf(id);
        return row < 0 ? null : kept(row);
    }

    /** Of someone who is enrolled. */
    Candidate candidateAt(int row) {
        return requireNonNull(kept(row));
    }

    String id(int row) {
        return people.id(row);
    }

    boolean isCaseAt(int row) {
        return people.hasEvent(row);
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
            CalendarBlock block = followUp.failureBlock(design.periodYears());
            parts.add(new Moment(block.start(), block.dates()).toPlain());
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
        return enrolled;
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
        return pools.getOrDefault(matchKey(candidate, candidate.followUp.exit()), Map.of());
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

    /** Two draws may both make the same candidate, which does no harm. */
    private @Nullable Candidate kept(int row) {
        Candidate candidate = candidates[row];
        if (candidate == null) {
            candidate = candidateOf(people.get(row));
            candidates[row] = candidate;
        }
        return candidate;
    }

    private Pool pool(Candidate candidate, double time) {
        return pools.computeIfAbsent(matchKey(candidate, time), key -> new HashMap<>())
                .computeIfAbsent(
                        stratifier.fixed() ? stratifier.stratum(candidate, time) : UNSTRATIFIED, key -> new Pool(this));
    }

    private List<Object> matchKey(Candidate candidate, double time) {
        return fixedMatch.isEmpty()
                ? List.of()
                : fixedMatch.stream()
                        .map(variable -> candidate.followUp.designValueAt(variable, time))
                        .toList();
    }
}

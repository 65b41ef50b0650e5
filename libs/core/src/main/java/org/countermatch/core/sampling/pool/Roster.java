package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Index;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.MergedTimes;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** A study's people as a draw needs them: in pools, with the cases and the sets that they give rise to. */
public final class Roster {
    public final Stratifier stratifier;
    public final Priorities priorities;
    public final TimeAxis axis;
    public final Pools pools;

    /** Null unless the design has one. */
    public final @Nullable Subcohort subcohort;

    private final Study study;
    private final Cohort people;
    private final Index<String> anchors = new Index<>(new HashMap<>());

    /** By row. The cases have one, and anyone else only once a draw has had to look at them one by one. */
    private @Nullable Candidate[] candidates;

    private Horizon horizon;
    private int enrolled;
    private int cases;
    private int waiting;

    /** Files everyone. */
    public Roster(Study study, Cohort people, MergedTimes times, Horizon horizon) {
        this.study = study;
        this.people = people;
        this.horizon = horizon;
        axis = new TimeAxis(people, study.timescale(), times);
        stratifier = Stratifier.of(study.design().scheme());
        priorities = new Priorities(requireNonNull(study.seed(), "a draw needs a seed"));
        pools = new Pools(study.design(), stratifier);
        subcohort = Subcohort.of(study.design().scheme(), stratifier, priorities);
        int[] hashes = study.design().wholeCohort() ? new int[people.size()] : priorities.hashes(people.ids());
        pools.fileEveryone(axis, hashes);
        candidates = new Candidate[people.size()];
        boolean everyone = study.design().independent();
        IntStream.Builder anchoring = IntStream.builder();
        for (int row = 0; row < people.size(); row++) {
            enrolled += people.isEnrolled(row) ? 1 : 0;
            if (people.hasEvent(row)
                    || (people.isEnrolled(row)
                            && (everyone || (subcohort != null && subcohort.mayHave(people, row, hashes[row]))))) {
                anchoring.add(row);
            }
        }
        int[] rows = anchoring.build().toArray();
        Arrays.stream(rows).parallel().forEach(this::candidateAt);
        Arrays.stream(rows).forEach(row -> anchor(candidateAt(row), 1));
    }

    /** Files the person whom the cohort has in this row. */
    public void file(int row) {
        candidates = row < candidates.length
                ? candidates
                : Arrays.copyOf(candidates, Math.max(people.size(), row + row / 2));
        Candidate candidate = candidateOf(axis.followUp(row));
        if (candidate != null) {
            enrolled++;
            pools.file(row, candidate.hash, candidate.followUp);
            candidates[row] = candidate.followUp.failed() ? candidate : null;
            anchor(candidate, 1);
        }
    }

    /** Takes out a person as they were filed. */
    public void unfile(int row, @Nullable FollowUp person) {
        Candidate candidate = candidateOf(person);
        if (candidate != null) {
            enrolled--;
            pools.unfile(row, candidate.followUp);
            candidates[row] = null;
            anchor(candidate, -1);
        }
    }

    public Horizon horizon() {
        return horizon;
    }

    public void moveHorizon(Horizon moved) {
        horizon = moved;
        waiting = (int) anchors.keys().stream()
                .flatMap(set -> anchors.get(set).stream())
                .map(id -> requireNonNull(candidate(id)).followUp)
                .filter(each -> each.failed() && waits(each))
                .count();
    }

    /** Null for someone who is not enrolled. */
    public @Nullable Candidate candidateOf(@Nullable FollowUp followUp) {
        return followUp == null ? null : new Candidate(followUp, priorities);
    }

    public @Nullable Candidate candidate(String id) {
        int row = people.rowOf(id);
        return row < 0 || !people.isEnrolled(row) ? null : candidateAt(row);
    }

    /** Of someone who is enrolled. */
    public FollowUp followUp(String id) {
        int row = people.rowOf(id);
        Candidate candidate = candidates[row];
        return candidate != null ? candidate.followUp : requireNonNull(axis.followUp(row));
    }

    /** Null unless the row is a case's. */
    @Nullable
    Candidate caseAt(int row) {
        Candidate candidate = people.hasEvent(row) ? candidates[row] : null;
        return candidate != null && candidate.failureRank != null ? candidate : null;
    }

    /** Whether someone fails at the set's time, but is taken to fail before its case. */
    boolean failsBefore(int row, RiskSet riskSet) {
        Candidate failure = caseAt(row);
        return failure != null && riskSet.follows(failure);
    }

    /** Everyone whom a risk set admits. */
    public Stream<Candidate> eligible(RiskSet riskSet) {
        return pools.withKey(pools.key(riskSet)).values().stream()
                .flatMap(pool -> pool.reaching(riskSet).mapToObj(this::candidateAt))
                .filter(riskSet::admits);
    }

    /** Whether someone has no value of a measured variable, and never will have. */
    public boolean isUnobtainable(Candidate candidate, Variable variable) {
        return !variable.collected(candidate.followUp.data()) && !people.canMeasure(rowOf(candidate.id()), variable);
    }

    String id(int row) {
        return people.id(row);
    }

    public int rowOf(String id) {
        return people.rowOf(id);
    }

    /** The set that a person gives rise to: as a case, or in some designs just by being in a base. Null if none. */
    public @Nullable String setIdOf(@Nullable Candidate candidate) {
        Design design = study.design();
        if (candidate == null
                || !(candidate.followUp.failed()
                        || design.independent()
                        || (subcohort != null && subcohort.has(candidate)))) {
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
        parts.add(0, followUp.failureTime().toPlain());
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

    /** The controls that another program drew for someone, if the design takes such. */
    public List<String> adopted(String id) {
        List<String> controls = people.adopted(people.rowOf(id));
        return controls.isEmpty() || study.design().lacksAdoption().isPresent() ? List.of() : controls;
    }

    public Set<String> setIds() {
        return anchors.keys();
    }

    /** The people who give rise to a set. */
    public Set<String> anchors(String set) {
        return anchors.get(set);
    }

    public int enrolled() {
        return enrolled;
    }

    public int cases() {
        return cases;
    }

    /** The cases that have no set yet. */
    public int waiting() {
        return waiting;
    }

    public boolean waits(FollowUp failure) {
        return !study.design().scheme().resolved() || !horizon.covers(failure, study.design());
    }

    private void anchor(Candidate candidate, int sign) {
        String set = setIdOf(candidate);
        if (set != null && sign > 0) {
            anchors.link(set, candidate.id());
        } else if (set != null) {
            anchors.unlink(set, candidate.id());
        }
        if (candidate.followUp.failed()) {
            cases += sign;
            waiting += waits(candidate.followUp) ? sign : 0;
            if (sign > 0) {
                pools.of(candidate.followUp).addFailure(candidate);
            } else {
                pools.of(candidate.followUp).removeFailure(candidate);
            }
        }
    }

    /** Of someone who is enrolled. Two draws may both make the same candidate, which does no harm. */
    private Candidate candidateAt(int row) {
        Candidate candidate = candidates[row];
        if (candidate == null) {
            candidate = requireNonNull(candidateOf(axis.followUp(row)));
            candidates[row] = candidate;
        }
        return candidate;
    }
}

package org.countermatch.core.sampling.draw;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.sampling.pool.Stratifier;
import org.countermatch.core.sampling.procedure.Procedure;
import org.countermatch.core.sampling.procedure.Selection;
import org.countermatch.core.sampling.procedure.StudyBase;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** A set that a {@link Procedure} draws as a whole, and draws again when anyone in its base changes. */
final class BaseDraw implements Draw {
    private static final String NOT_KNOWN = "";

    private final String id;
    private final RiskSet riskSet;
    private final Stratifier stratifier;
    private final Procedure procedure;
    private final List<Candidate> cases = new ArrayList<>();
    private final Selection selection;
    private final @Nullable Moment time;

    BaseDraw(String id, Candidate anchor, RiskSet riskSet, Study study, Roster roster) {
        this.id = id;
        this.riskSet = riskSet;
        Design design = study.design();
        List<Candidate> eligible = roster.eligible(riskSet).toList();
        Stratifier strata = roster.stratifier.within(eligible::stream, riskSet.time());
        stratifier = strata;
        procedure = Procedure.of(design);
        time = design.base() == null ? anchor.followUp.failureTime() : null;
        Set<String> anchors = roster.anchors(id);
        Priorities.Order caseTrials = roster.priorities.caseTrials(id);
        Variable asked = design.asked();
        List<Candidate> controls = new ArrayList<>();
        for (Candidate candidate : eligible) {
            if (asked != null && roster.isUnobtainable(candidate, asked)) {
                continue;
            }
            if (!candidate.followUp.failed() || !anchors.contains(candidate.id())) {
                controls.add(candidate);
            } else if (caseTrials.passes(
                    candidate.hash,
                    design.scheme().strata().pick(design.caseProbability(), label(strata, candidate, riskSet)))) {
                cases.add(candidate);
            }
        }
        cases.sort(Comparator.comparing(Candidate::id));
        selection = procedure.draw(new StudyBase(
                cases, controls, candidate -> strata.stratumIfKnown(candidate, riskSet.time()), roster.priorities, id));
    }

    @Override
    public RiskSet riskSet() {
        return riskSet;
    }

    @Override
    public Effect follow(@Nullable Candidate before, @Nullable Candidate after) {
        return stratumOf(before) == null && stratumOf(after) == null ? Effect.NONE : Effect.STALE;
    }

    @Override
    public @Nullable String stratumOf(@Nullable Candidate candidate) {
        return candidate != null && riskSet.admits(candidate) ? label(stratifier, candidate, riskSet) : null;
    }

    @Override
    public @Nullable SampledSet toSet(Study study, Roster roster) {
        Function<Candidate, String> stratum = candidate -> label(stratifier, candidate, riskSet);
        List<Candidate> all = Stream.concat(
                        cases.stream(), selection.controls().stream().sorted(Comparator.comparing(stratum)))
                .toList();
        Map<String, Long> sampled = all.stream().collect(Collectors.groupingBy(stratum, Collectors.counting()));
        List<Member> members = new ArrayList<>();
        for (Candidate candidate : all) {
            String label = stratum.apply(candidate);
            int n = selection.open() ? 0 : requireNonNull(selection.atRisk().get(label));
            int m = selection.open() ? 0 : requireNonNull(sampled.get(label)).intValue();
            members.add(new Member(
                    candidate.id(),
                    members.size() < cases.size(),
                    label,
                    n,
                    m,
                    selection.open() ? 1 : procedure.shownWeight(label, n, m),
                    roster.followUp(candidate.id()).valuesAt(study.carried(), riskSet.time())));
        }
        return members.isEmpty() ? null : new SampledSet(id, time, members, selection.open());
    }

    @Override
    public List<String> asked() {
        return selection.asked().stream().map(Candidate::id).toList();
    }

    @Override
    public long shortAbove() {
        return selection.isShort() ? -1 : Long.MAX_VALUE;
    }

    private static String label(Stratifier stratifier, Candidate candidate, RiskSet riskSet) {
        return Objects.requireNonNullElse(stratifier.stratumIfKnown(candidate, riskSet.time()), NOT_KNOWN);
    }
}

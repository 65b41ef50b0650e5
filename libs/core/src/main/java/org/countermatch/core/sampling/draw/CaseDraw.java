package org.countermatch.core.sampling.draw;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.Lottery;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.sampling.pool.ReverseDraw;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.sampling.pool.Stratifier;
import org.countermatch.core.sampling.pool.StratumSearch;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/** The draw for one case: a lottery in each stratum of its risk set. */
final class CaseDraw implements Draw {
    private final String caseId;
    private final RiskSet riskSet;
    private final boolean relativeStrata;

    private final Priorities.Order order;
    private final Stratifier stratifier;
    private final String caseStratum;
    private final Set<String> adopted;
    private final Map<String, Lottery> lotteries = new TreeMap<>();
    /** By control. Empty without calipers. */
    private final Map<String, ReverseDraw> reversed;

    /**
     * Draws from scratch. It only reads the roster, so several draws can run at once.
     *
     * @param stratifier with the cuts of this risk set, where those depend on who is in it
     * @param strata the pools that match the case; null where each person has to be seen
     */
    CaseDraw(
            Candidate failure,
            RiskSet riskSet,
            Roster roster,
            Stratifier stratifier,
            @Nullable Map<String, StratumSearch> strata) {
        this.riskSet = riskSet;
        caseId = failure.id();
        relativeStrata = roster.stratifier.relative();
        order = roster.priorities.order(caseId);
        this.stratifier = stratifier;
        caseStratum = stratifier.stratum(failure, riskSet.time());
        adopted = Set.copyOf(roster.adopted(caseId));
        if (strata != null) {
            for (String id : adopted) {
                Candidate control = roster.candidate(id);
                if (control != null && riskSet.admits(control)) {
                    lottery(stratifier.stratum(control, riskSet.time())).offer(control);
                }
            }
            int caseRow = roster.rowOf(caseId);
            strata.forEach((stratum, pool) -> pool.draw(riskSet, caseRow, order, lottery(stratum)));
        } else {
            roster.eligible(riskSet)
                    .forEach(candidate -> admit(candidate, stratifier.stratum(candidate, riskSet.time())));
        }
        reversed = riskSet.near().isEmpty()
                ? Map.of()
                : lotteries.values().stream()
                        .flatMap(lottery -> lottery.winners().stream())
                        .collect(Collectors.toMap(
                                id -> id, id -> new ReverseDraw(riskSet, failure, roster.followUp(id), roster)));
    }

    /** Where the draw came from pools, these are still to be counted. */
    Collection<ReverseDraw> reversed() {
        return reversed.values();
    }

    @Override
    public RiskSet riskSet() {
        return riskSet;
    }

    @Override
    public long shortAbove() {
        long members = 1;
        for (Lottery lottery : lotteries.values()) {
            members += lottery.taken();
        }
        return members;
    }

    @Override
    public Effect follow(@Nullable Candidate before, @Nullable Candidate after) {
        Effect effect = followInLotteries(before, after);
        if (effect == Effect.STALE || riskSet.near().isEmpty()) {
            return effect;
        }
        // A control who is new, or whose own calipers may have moved, has to have the people within them counted.
        if (after != null && lotteries.values().stream().anyMatch(lottery -> lottery.holds(after.id()))) {
            return Effect.STALE;
        }
        for (ReverseDraw reverse : reversed.values()) {
            if (relativeStrata && (reverse.admits(before) || reverse.admits(after))) {
                return Effect.STALE;
            }
            effect = reverse.follow(before, after) ? Effect.ADJUSTED : effect;
        }
        return effect;
    }

    /** Only a new draw can tell who takes a vacant place, or where a quantile now lies. */
    private Effect followInLotteries(@Nullable Candidate before, @Nullable Candidate after) {
        String from = stratumOf(before);
        String to = stratumOf(after);
        if (relativeStrata) {
            return from == null && to == null ? Effect.NONE : Effect.STALE;
        }
        if (Objects.equals(from, to)) {
            return Effect.NONE;
        }
        if (before != null && from != null) {
            if (lottery(from).holds(before.id())) {
                return Effect.STALE;
            }
            lottery(from).count(-1);
        }
        if (after != null && to != null) {
            admit(after, to);
        }
        return Effect.ADJUSTED;
    }

    @Override
    public @Nullable String stratumOf(@Nullable Candidate candidate) {
        return candidate != null && riskSet.admits(candidate) ? stratifier.stratum(candidate, riskSet.time()) : null;
    }

    @Override
    public SampledSet toSet(Study study, Roster roster) {
        List<Member> members = new ArrayList<>();
        lotteries.forEach((stratum, lottery) -> {
            List<String> ids = new ArrayList<>(lottery.winners());
            if (stratum.equals(caseStratum)) {
                ids.add(caseId);
            }
            for (String id : ids) {
                boolean isCase = id.equals(caseId);
                Member member = new Member(
                        id,
                        isCase,
                        stratum,
                        lottery.atRisk(),
                        ids.size(),
                        weight(id, stratum, lottery.atRisk(), ids.size()),
                        isCase
                                ? caseValues(study, roster.followUp(id))
                                : roster.followUp(id).valuesAt(study.carried(), riskSet.time()));
                members.add(isCase ? 0 : members.size(), member);
            }
        });
        FollowUp failure = roster.followUp(caseId);
        return new SampledSet(caseId, failure.failureTime(), members);
    }

    /** n / m; or with calipers 1 for the case, and for a control the case's chance of being their control over theirs of being its. */
    private double weight(String id, String stratum, int atRisk, int sampled) {
        if (riskSet.near().isEmpty()) {
            return (double) atRisk / sampled;
        }
        int own = stratum.equals(caseStratum) ? 1 : 0;
        return id.equals(caseId) ? 1 : requireNonNull(reversed.get(id)).chance() * (atRisk - own) / (sampled - own);
    }

    /** A case also has what its set is of: the event code where that is kept, and the calendar block where there are such. */
    private static Map<String, Object> caseValues(Study study, FollowUp failure) {
        Map<String, Object> values = new HashMap<>(failure.valuesAt(study.carried(), failure.exit()));
        values.compute(Subject.OUTCOME, (key, absent) -> failure.given().outcome());
        if (study.design().periodYears() > 0) {
            values.put(
                    Model.PERIOD,
                    failure.failureBlock(study.design().periodYears()).year());
        }
        return values;
    }

    private void admit(Candidate candidate, String stratum) {
        Lottery lottery = lottery(stratum);
        lottery.count(1);
        if (!candidate.id().equals(caseId)) {
            lottery.offer(candidate);
        }
    }

    private Lottery lottery(String stratum) {
        return lotteries.computeIfAbsent(
                stratum,
                key -> new Lottery(order, stratifier.planned(key) - (key.equals(caseStratum) ? 1 : 0), adopted));
    }
}

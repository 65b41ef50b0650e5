package org.countermatch.core.sampling;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** The draw for one case: a lottery in each stratum of its risk set. */
final class CaseDraw implements Draw {
    private final String caseId;
    private final RiskSet riskSet;
    private final boolean relativeStrata;

    private final Priorities.Order order;
    private final Stratifier stratifier;
    private final String caseStratum;
    private final Map<String, Lottery> lotteries = new TreeMap<>();

    /**
     * Draws from scratch. It only reads the roster, so several draws can run at once.
     *
     * @param strata the pools that match the case; null where the strata depend on who is at risk, so that each has to be seen
     */
    CaseDraw(Candidate failure, RiskSet riskSet, Roster roster, @Nullable Map<String, StratumSearch> strata) {
        this.riskSet = riskSet;
        caseId = failure.id();
        relativeStrata = roster.stratifier.relative();
        order = roster.priorities.order(caseId);
        stratifier = roster.stratifier.within(() -> roster.eligible(riskSet), riskSet.time());
        caseStratum = stratifier.stratum(failure, riskSet.time());
        if (strata != null) {
            int caseRow = roster.rowOf(caseId);
            strata.forEach((stratum, pool) -> pool.draw(riskSet, caseRow, order, lottery(stratum)));
        } else {
            roster.eligible(riskSet)
                    .forEach(candidate -> admit(candidate, stratifier.stratum(candidate, riskSet.time())));
        }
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

    /** Only a new draw can tell who takes a vacant place, or where a quantile now lies. */
    @Override
    public Effect follow(@Nullable Candidate before, @Nullable Candidate after) {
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
                        (double) lottery.atRisk() / ids.size(),
                        isCase
                                ? caseValues(study, roster.followUp(id))
                                : roster.followUp(id).valuesAt(study.variables().values(), riskSet.time()));
                members.add(isCase ? 0 : members.size(), member);
            }
        });
        FollowUp failure = roster.followUp(caseId);
        return new SampledSet(caseId, failure.failureTime(study.timescale()), members);
    }

    /** A case also has what its set is of: the event code where that is kept, and the calendar block where there are such. */
    private static Map<String, Object> caseValues(Study study, FollowUp failure) {
        Map<String, Object> values =
                new HashMap<>(failure.valuesAt(study.variables().values(), failure.exit()));
        values.compute(Subject.OUTCOME, (key, absent) -> failure.subject().outcome());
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
                stratum, key -> new Lottery(order, stratifier.planned(key) - (key.equals(caseStratum) ? 1 : 0)));
    }
}

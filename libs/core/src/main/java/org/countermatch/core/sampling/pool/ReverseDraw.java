package org.countermatch.core.sampling.pool;

import java.util.List;
import org.countermatch.core.cohort.FollowUp;
import org.jspecify.annotations.Nullable;

/**
 * The draw that there would have been had a control been the case, as far as it bears on the real case's chance of a place in it.
 * A caliper is centred on the case, so that draw is from other people than the real one.
 */
public final class ReverseDraw {
    /** The real one's, with the calipers centred on the control. */
    final RiskSet riskSet;
    /** The one in which the real case would have stood. */
    public final String stratum;

    private final Stratifier stratifier;
    /** One if the control shares that stratum, and so takes a place in it. */
    private final int own;

    private int atRisk;

    /** Where the strata depend on who is at risk, it counts its people. Otherwise that is left to {@link #count}. */
    public ReverseDraw(RiskSet real, Candidate failure, FollowUp control, Roster roster) {
        riskSet = real.around(control);
        List<Candidate> seen =
                roster.stratifier.relative() ? roster.eligible(riskSet).toList() : List.of();
        stratifier = roster.stratifier.within(seen::stream, riskSet.time());
        stratum = stratifier.stratum(failure, riskSet.time());
        own = stratum.equals(stratifier.stratum(control, riskSet.time())) ? 1 : 0;
        seen.forEach(candidate -> follow(null, candidate));
    }

    void count(int people) {
        atRisk += people;
    }

    /** Returns whether the change to one person altered the count. */
    public boolean follow(@Nullable Candidate before, @Nullable Candidate after) {
        int change = (competes(after) ? 1 : 0) - (competes(before) ? 1 : 0);
        count(change);
        return change != 0;
    }

    public boolean admits(@Nullable Candidate candidate) {
        return candidate != null && riskSet.admits(candidate);
    }

    /** That the real case would have been drawn. */
    public double chance() {
        return Math.min(1, (double) (stratifier.planned(stratum) - own) / Math.max(1, atRisk - own));
    }

    private boolean competes(@Nullable Candidate candidate) {
        return candidate != null
                && riskSet.admits(candidate)
                && stratum.equals(stratifier.stratum(candidate, riskSet.time()));
    }
}

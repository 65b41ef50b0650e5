package org.countermatch.core.sampling.draw;

import java.util.List;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** The draw of one set. */
public interface Draw {
    /** What a change to one person, who is not among the set's cases, did to a draw. */
    enum Effect {
        NONE,
        ADJUSTED,
        /** Only a new draw can tell the outcome. */
        STALE
    }

    RiskSet riskSet();

    Effect follow(@Nullable Candidate before, @Nullable Candidate after);

    /** Null for someone who is not eligible. */
    @Nullable
    String stratumOf(@Nullable Candidate candidate);

    /** The set as it stands: its cases, then the controls by stratum and priority. Null if it has nobody. */
    @Nullable
    SampledSet toSet(Study study, Roster roster);

    /** The people whose stratum the draw had to ask for. */
    default List<String> asked() {
        return List.of();
    }

    /** The set falls short if the plan, over all the strata of the cohort, is for more members per case than this. */
    long shortAbove();
}

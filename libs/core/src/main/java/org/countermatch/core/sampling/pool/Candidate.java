package org.countermatch.core.sampling.pool;

import org.countermatch.core.cohort.FollowUp;
import org.jspecify.annotations.Nullable;

/** An enrolled person, with what a draw needs of them worked out once. */
public final class Candidate {
    public final FollowUp followUp;
    public final int hash;
    /** Null for a non-case. */
    final @Nullable String failureRank;

    public Candidate(FollowUp followUp, Priorities priorities) {
        this.followUp = followUp;
        hash = priorities.hash(followUp.id());
        failureRank = followUp.failed() ? priorities.failureRank(followUp.id()) : null;
    }

    public String id() {
        return followUp.id();
    }
}

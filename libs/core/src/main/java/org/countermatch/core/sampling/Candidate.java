package org.countermatch.core.sampling;

import org.countermatch.core.cohort.FollowUp;
import org.jspecify.annotations.Nullable;

/** An enrolled person, with what a draw needs of them worked out once. */
final class Candidate {
    final FollowUp followUp;
    final int hash;
    /** Null for a non-case. */
    final @Nullable String failureRank;

    Candidate(FollowUp followUp, Priorities priorities) {
        this.followUp = followUp;
        hash = priorities.hash(followUp.id());
        failureRank = followUp.failed() ? priorities.failureRank(followUp.id()) : null;
    }

    String id() {
        return followUp.id();
    }
}

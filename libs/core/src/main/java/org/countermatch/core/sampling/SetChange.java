package org.countermatch.core.sampling;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One thing that happened to a set, and why.
 *
 * @param person who joined or left; null for a change to the set as a whole
 * @param atRisk for {@link Kind#REWEIGHTED}, the new n of each stratum
 */
public record SetChange(
        String set,
        Kind kind,
        @Nullable String person,
        @Nullable String stratum,
        Cause cause,
        Map<String, Integer> atRisk) {

    /** What happened. */
    public enum Kind {
        JOINED,
        LEFT,
        REWEIGHTED,
        /** The members' values, or the set's time, changed. */
        UPDATED
    }

    /** Why it happened. */
    public enum Cause {
        /** The set is new: its case was reported, or stopped waiting. */
        SET_DRAWN,
        /** Newly eligible in the stratum, with a lower priority than a control's, or with a place to spare. */
        BECAME_ELIGIBLE,
        /** Drawn by another program, whose sets the study has adopted. */
        ADOPTED,
        /** Next in priority when a place fell vacant. */
        FILLED_VACANCY,
        /** The set gained a case, or its draw went on once people had answered. */
        SET_GREW,
        /** The set lost a case, and needs fewer members. */
        SET_SHRANK,
        RETRACTED,
        /** No longer at risk at the set's time, or no longer a match. */
        NO_LONGER_ELIGIBLE,
        CHANGED_STRATUM,
        /** Still eligible, but lost the place to a newcomer, or to the case when it moved into the stratum. */
        DISPLACED,
        /** The set is gone, since its case is no longer a case. */
        CASE_WITHDRAWN,
        /** The set is gone, since its case was retracted. */
        CASE_RETRACTED,
        /** The set is gone until the data is complete for it. */
        CASE_WAITING,
        RISK_SET_CHANGED,
        DATA_CHANGED
    }

    public static SetChange of(SampledSet set, Kind kind, Member member, Cause cause) {
        return new SetChange(set.id(), kind, member.id(), member.stratum(), cause, Map.of());
    }
}

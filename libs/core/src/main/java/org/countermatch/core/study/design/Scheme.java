package org.countermatch.core.study.design;

import java.util.List;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** A way to draw a set from the people who are eligible for it. */
public sealed interface Scheme
        permits CounterMatching,
                SimpleSampling,
                FullCohort,
                CaseBase,
                RandomizedRecruitment,
                Quota,
                Balanced,
                CaseCohort {
    /** The most members that a stratum may be asked to give. */
    int MOST_PER_STRATUM = 10_000;

    /** Whether a likelihood serves a scheme. */
    enum Use {
        NEVER,
        ON_REQUEST,
        DEFAULT
    }

    /** Whether it draws only from study bases, and not from risk sets in time. */
    boolean needsBase();

    /** Whether the marginal likelihood holds for the sets that it draws from study bases. */
    Use marginal();

    /** The members that a case's set takes, the case included: one number for all strata, or one for each. Empty where the scheme fixes none. */
    default List<Integer> membersPerCase() {
        return List.of();
    }

    /** How many random controls per case are drawn first, to be asked for their stratum; 0 for no such stage. */
    default int firstStage() {
        return 0;
    }

    /** If not, it samples people once, and for no case in particular. */
    default boolean drawsSets() {
        return true;
    }

    /** The variables that say yes or no to taking a person. */
    default List<Variable> marks() {
        return List.of();
    }

    default boolean takesEveryone() {
        return false;
    }

    /** Whether each person of a base is taken or not whatever becomes of the others. */
    default boolean takesEachOnTheirOwn() {
        return takesEveryone();
    }

    /** Whether sets of one size can have different numbers of cases, so that the conditional likelihood keeps the baseline odds. */
    default boolean setSizeTellsBaseline() {
        return false;
    }

    /** The variable that defines the strata; null where there is only one. */
    default @Nullable Variable by() {
        return null;
    }

    default Strata strata() {
        return Strata.one();
    }

    /** False while the strata still wait for data to fix them. No set is drawn until then. */
    default boolean resolved() {
        return true;
    }
}

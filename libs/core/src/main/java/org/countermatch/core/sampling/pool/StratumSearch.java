package org.countermatch.core.sampling.pool;

/** Draws sets from one stratum. Several threads may use it at once. */
public interface StratumSearch {
    /** Counts everyone whom the risk set admits into the lottery, and fills its places from all of them but the case. */
    void draw(RiskSet riskSet, int caseRow, Priorities.Order order, Lottery lottery);
}

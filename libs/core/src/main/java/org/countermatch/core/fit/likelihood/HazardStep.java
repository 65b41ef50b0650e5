package org.countermatch.core.fit.likelihood;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.Moment;
import org.countermatch.core.study.variable.Variable;

/** One step of a cumulative baseline hazard, of height 1 / total. */
public final class HazardStep {
    /** The values of the matching variables. */
    public final Map<String, Object> stratum;

    public final Moment time;
    /** The log of the risk set's total relative risk. */
    public final double logTotal;
    /** The derivatives of {@link #logTotal} by the parameters. */
    public final double[] slopes;

    public final int cases;

    public HazardStep(Map<String, Object> stratum, Moment time, double logTotal, double[] slopes, int cases) {
        this.cases = cases;
        this.stratum = stratum;
        this.time = time;
        this.logTotal = logTotal;
        this.slopes = slopes;
    }

    public static Map<String, Object> stratum(List<Variable> match, Map<String, Object> values) {
        Map<String, Object> stratum = new TreeMap<>();
        match.forEach(variable -> stratum.put(variable.name(), requireNonNull(values.get(variable.name()))));
        return stratum;
    }
}

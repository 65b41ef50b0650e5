package org.countermatch.core.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Who is eligible for a case's set, and how controls are drawn from them.
 *
 * @param match the variables that controls share with the case
 * @param periodYears the length of the calendar blocks to match on, or 0
 */
public record Design(Scheme scheme, List<Variable> match, int periodYears, Ties ties) {
    private static final Map<String, BiFunction<Section, Map<String, Variable>, Scheme>> SCHEMES = Map.of(
            "counterMatching", CounterMatching::read,
            "simple", (section, variables) -> SimpleSampling.read(section),
            "fullCohort", (section, variables) -> new FullCohort());

    /** The variables that decide where a person stands in a draw. */
    public List<Variable> variables() {
        List<Variable> variables = new ArrayList<>(match);
        if (scheme instanceof CounterMatching counterMatching) {
            variables.add(counterMatching.by());
        }
        return variables;
    }

    /** False for a level of the counter-matched variable that the design's list of strata lacks. */
    public boolean hasStratumFor(Variable variable, Object value) {
        return !(scheme instanceof CounterMatching design
                        && design.by().equals(variable)
                        && design.strata() instanceof Strata.Levels levels)
                || levels.order().isEmpty()
                || levels.order().contains(value.toString());
    }

    static Design read(Section section, Map<String, Variable> variables, Timescale timescale) {
        Scheme scheme = section.choice("type", SCHEMES).apply(section, variables);
        List<Variable> match = section.distinctTexts("match").stream()
                .map(name -> Variables.knownForAll(variables, section, "match", name))
                .toList();
        if (scheme instanceof CounterMatching counterMatching && match.contains(counterMatching.by())) {
            throw section.error("match", "names " + counterMatching.by().name() + ", which is counter-matched on");
        }
        int periodYears = section.has("periodYears") ? section.integer("periodYears", 1, 100) : 0;
        if (periodYears > 0 && timescale == Timescale.TIME) {
            throw section.error("periodYears", "needs the timescale age or sinceEntry");
        }
        Ties ties = section.choice("ties", Ties.RANDOM);
        if (ties == Ties.EFRON && !(scheme instanceof FullCohort)) {
            throw section.error("ties", "can be efron only for fullCohort; use random or breslow");
        }
        return new Design(scheme, match, periodYears, ties);
    }
}

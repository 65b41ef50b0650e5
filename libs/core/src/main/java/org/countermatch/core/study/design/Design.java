package org.countermatch.core.study.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/**
 * Who is eligible for a set, and how it is drawn from them.
 *
 * <p>A study base is a risk set with no time: everyone in it is at risk at 0, its cases tie there, and it is matched on
 * the base.
 *
 * @param match the variables that controls share with the case; or {@code base} alone
 * @param periodYears the length of the calendar blocks to match on, or 0
 * @param base the column that names the study base, as a variable that goes by the reserved name "set"
 * @param caseProbability with which a case is sampled: one number, or one for each stratum
 * @param calipers what controls have near to the case, beside what they share with it
 */
public record Design(
        Scheme scheme,
        List<Variable> match,
        int periodYears,
        Ties ties,
        Variable.@Nullable Category base,
        List<Double> caseProbability,
        List<Caliper> calipers) {
    private static final Map<String, BiFunction<Section, Map<String, Variable>, Scheme>> SCHEMES = Map.of(
            "counterMatching",
            CounterMatching::read,
            "simple",
            (section, variables) -> SimpleSampling.read(section),
            "fullCohort",
            (section, variables) -> new FullCohort(),
            "caseBase",
            (section, variables) -> CaseBase.read(section),
            "randomizedRecruitment",
            RandomizedRecruitment::read,
            "quota",
            Quota::read,
            "balanced",
            Balanced::read,
            "caseCohort",
            CaseCohort::read);

    public Design(
            Scheme scheme,
            List<Variable> match,
            int periodYears,
            Ties ties,
            Variable.@Nullable Category base,
            List<Double> caseProbability) {
        this(scheme, match, periodYears, ties, base, caseProbability, List.of());
    }

    /** The variables that decide where a person stands in a draw, and are known for everyone. A derived one comes with those that it needs. */
    public List<Variable> variables() {
        return Stream.<Stream<Variable>>of(
                        match.stream(),
                        Stream.ofNullable(scheme.by()).filter(by -> !by.measured()),
                        calipers.stream().flatMap(caliper -> Stream.<Variable>ofNullable(caliper.variable())),
                        scheme.marks().stream())
                .flatMap(each -> each)
                .flatMap(variable -> Stream.concat(Stream.of(variable), variable.needs().stream()))
                .distinct()
                .toList();
    }

    /** Why the design gives no person a known chance of being sampled; empty if it does. */
    public Optional<String> lacksInclusion() {
        return wholeCohort()
                ? Optional.of("fullCohort takes everyone")
                : grouped() || twoStage()
                        ? Optional.of("its sets have many cases, or two stages")
                        : scheme.strata() instanceof Strata.RiskSetQuantiles
                                ? Optional.of("its strata are quantiles of each risk set")
                                : Optional.empty();
    }

    /** Why the design cannot take over sets that another program drew; empty if it can. */
    public Optional<String> lacksAdoption() {
        return wholeCohort()
                ? Optional.of("fullCohort draws no controls")
                : !scheme.drawsSets()
                        ? Optional.of(
                                "caseCohort has no sets; name the variable that marks the old subcohort as design.subcohort")
                        : grouped() || twoStage()
                                ? Optional.of("its sets have many cases, or two stages")
                                : Optional.empty();
    }

    /** Whether a set can have many cases. */
    public boolean grouped() {
        return ties == Ties.GROUPED;
    }

    /** Whether there are no sets, and the models are fitted to the people themselves. */
    public boolean wholeCohort() {
        return scheme.takesEveryone() && !grouped();
    }

    /** The measured variable that a draw has to ask people for, if there is one. */
    public @Nullable Variable asked() {
        Variable by = scheme.by();
        return by != null && by.measured() ? by : null;
    }

    /** Whether each person of a base is taken or not on their own, so that a base with no case has a set too. */
    public boolean independent() {
        return base != null && scheme.takesEachOnTheirOwn();
    }

    public boolean twoStage() {
        return scheme.firstStage() > 0;
    }

    /** False for a level of the strata's variable that the design's list of strata lacks. */
    public boolean hasStratumFor(Variable variable, Object value) {
        if (scheme.marks().contains(variable)) {
            return CaseCohort.marks(value) != null;
        }
        return !(scheme.strata() instanceof Strata.Levels levels)
                || levels.order().isEmpty()
                || !variable.equals(scheme.by())
                || levels.order().contains(value.toString());
    }

    public static Design read(Section section, Map<String, Variable> variables, Timescale timescale) {
        Scheme scheme = section.choice("type", SCHEMES).apply(section, variables);
        String column = section.optionalText("base");
        if (column != null) {
            if (!scheme.drawsSets()) {
                throw section.error("base", "has no time, which this type of design needs");
            }
            if (timescale != Timescale.TIME) {
                throw section.error("base", "has no time, so the study takes no timescale");
            }
            Variable.Category base = new Variable.Category("set", false, column, null, List.of());
            return new Design(scheme, List.of(base), 0, Ties.GROUPED, base, caseProbability(section, scheme));
        }
        if (scheme.needsBase()) {
            throw section.error("base", "is required for this type of design");
        }
        Variable by = scheme.by();
        List<Variable> match = new ArrayList<>();
        List<Caliper> calipers = new ArrayList<>();
        section.textsAndSections(
                "match",
                name -> match.add(Variables.knownForAll(variables, section, "match", name)),
                caliper -> calipers.add(Caliper.read(caliper, variables)));
        if (Stream.concat(match.stream().map(Variable::name), calipers.stream().map(Caliper::name))
                        .distinct()
                        .count()
                < match.size() + calipers.size()) {
            throw section.error("match", "lists a value twice");
        }
        if (by != null && match.contains(by)) {
            throw section.error("match", "names " + by.name() + ", which is counter-matched on");
        }
        int periodYears = section.has("periodYears") ? section.integer("periodYears", 1, 100) : 0;
        if (periodYears > 0 && timescale == Timescale.TIME) {
            throw section.error("periodYears", "needs the timescale age or sinceEntry");
        }
        Ties ties = section.choice("ties", Ties.RANDOM);
        if (ties == Ties.EFRON && !scheme.takesEveryone()) {
            throw section.error("ties", "can be efron only for fullCohort; use random, breslow or grouped");
        }
        if (!calipers.isEmpty() && (ties == Ties.GROUPED || scheme.takesEveryone() || !scheme.drawsSets())) {
            throw section.error(
                    "match",
                    "can have a caliper only where each case has a set of its own: simple or counterMatching, without grouped ties");
        }
        if (ties == Ties.GROUPED && !scheme.drawsSets()) {
            throw section.error("ties", "cannot be grouped in this type of design");
        }
        return new Design(
                scheme,
                List.copyOf(match),
                periodYears,
                ties,
                null,
                ties == Ties.GROUPED ? caseProbability(section, scheme) : List.of(1.0),
                List.copyOf(calipers));
    }

    private static List<Double> caseProbability(Section section, Scheme scheme) {
        Variable by = scheme.by();
        if (section.isList("caseProbability") && (by == null || by.measured() || section.isSection("cuts"))) {
            throw section.error("caseProbability", "can be a list only for fixed strata that are known for everyone");
        }
        return StrataKeys.probabilities(section, "caseProbability", scheme.strata());
    }

    /** The first derived variable of the design to which these columns give no value, or none that has a stratum. */
    public Optional<Variable> underivable(Map<String, Object> columns) {
        return variables().stream()
                .filter(variable -> {
                    if (!(variable instanceof Derived.Steady derived)) {
                        return false;
                    }
                    Object value = derived.valueOf(input -> columns.get(input.name()));
                    return value == null || !hasStratumFor(derived, value);
                })
                .findFirst();
    }
}

package org.countermatch.core.study.model;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.formula.Computed;
import org.countermatch.core.formula.Expression;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/** A product of variables in a formula. */
public record Term(List<Factor> factors) {

    /** The time in a term that is {@link #drifting}. It equals no factor that a formula can have. */
    public static final Factor DRIFT = new Factor(Clock.TIME, false).as(new Computed(Expression.of(Clock.TIME.name())));

    /**
     * A variable, its natural logarithm, or another function of variables.
     *
     * @param variable the first of the inputs
     * @param transform null for the first two kinds
     */
    public record Factor(
            Variable variable, boolean log, @Nullable Transform transform, List<Variable> inputs) {
        public Factor(Variable variable, boolean log) {
            this(variable, log, null, List.of(variable));
        }

        public String name() {
            return transform != null ? transform.text() : log ? "log(" + variable.name() + ")" : variable.name();
        }

        /** Whether it has levels, of which the first is the reference. */
        public boolean grouped() {
            return transform != null
                    ? transform.grouped()
                    : variable.asCategory().isPresent();
        }

        /** The variables without which it has no value. */
        public List<Variable> needs() {
            return transform == null ? variable.needs() : Variables.neededBy(transform.argument(), inputs);
        }

        /** Another function of the same variables. */
        public Factor as(Transform other) {
            return new Factor(variable, false, other, inputs);
        }
    }

    /** What {@link Clock#TIME} is at a moment. A date counts as a year with a fraction. */
    public static double timeOf(Moment moment) {
        return moment.date() ? 1970 + moment.value() / Moment.DAYS_PER_YEAR : moment.value();
    }

    /** The name of a coefficient's term: its own, without the levels. */
    public static String of(String coefficient) {
        return coefficient.replaceAll("(\\[\"[^\"]*\"])|\\[[^]]*]+", "$1");
    }

    /** The variables that it reads, {@link Clock#TIME} among them. */
    public List<Variable> inputs() {
        return factors.stream()
                .flatMap(factor -> factor.inputs().stream())
                .distinct()
                .toList();
    }

    /** Its inputs, with what they come from in the place of those that are derived. */
    public List<Variable> sources() {
        return inputs().stream()
                .flatMap(input -> input.sources().stream())
                .distinct()
                .toList();
    }

    public String name() {
        return factors.stream().map(Factor::name).collect(Collectors.joining(":"));
    }

    /** How many columns the study file asks for. Levels that only the data tells add to them. */
    public double statedColumns() {
        return factors.stream()
                .mapToDouble(factor -> factor.transform() != null
                        ? factor.transform().statedColumns()
                        : factor.variable()
                                .asCategory()
                                .map(category -> Math.max(1, category.levels().size() - 1))
                                .orElse(1))
                .reduce(1, (a, b) -> a * b);
    }

    /** This term's own columns, each times the time. A product that is written in a formula can have more. */
    public Term drifting() {
        return times(new Term(List.of(DRIFT)));
    }

    public Term times(Term other) {
        return new Term(Stream.concat(factors.stream(), other.factors.stream())
                .distinct()
                .toList());
    }
}

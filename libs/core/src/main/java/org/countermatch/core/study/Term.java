package org.countermatch.core.study;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A product of variables in a formula. */
public record Term(List<Factor> factors) {

    /** A variable, or its natural logarithm. */
    public record Factor(Variable variable, boolean log) {
        public String name() {
            return log ? "log(" + variable.name() + ")" : variable.name();
        }
    }

    public String name() {
        return factors.stream().map(Factor::name).collect(Collectors.joining(":"));
    }

    Term times(Term other) {
        return new Term(Stream.concat(factors.stream(), other.factors.stream())
                .distinct()
                .toList());
    }
}

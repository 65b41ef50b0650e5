package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Who is in a case-cohort design's subcohort. Each person has a trial of their own, so nobody's place depends on who else is in the cohort. */
public record Subcohort(CaseCohort scheme, Stratifier stratifier, Priorities.Order trials) {
    /** Null for a design that has none. */
    static @Nullable Subcohort of(Scheme scheme, Stratifier stratifier, Priorities priorities) {
        return scheme instanceof CaseCohort own ? new Subcohort(own, stratifier, priorities.trials("subcohort")) : null;
    }

    public boolean has(Candidate candidate) {
        return candidate.followUp.hasTimeAtRisk()
                && takes(
                        candidate.hash,
                        variable -> candidate.followUp.designValueAt(variable, candidate.followUp.exit()));
    }

    /** False only for someone who is sure not to be in it. */
    boolean mayHave(Cohort people, int row, int hash) {
        return Stream.of(scheme.by(), scheme.subcohort())
                        .anyMatch(variable -> variable != null
                                && people.value(row, variable.asColumn().orElseThrow()) == null)
                || takes(
                        hash,
                        variable -> requireNonNull(
                                people.value(row, variable.asColumn().orElseThrow())));
    }

    private boolean takes(int hash, Function<Variable, Object> values) {
        if (scheme.subcohort() != null) {
            return Boolean.TRUE.equals(CaseCohort.marks(values.apply(scheme.subcohort())));
        }
        return trials.passes(
                hash,
                scheme.strata()
                        .pick(
                                scheme.fractions(),
                                scheme.by() == null
                                        ? Stratifier.ONLY
                                        : stratifier.stratumOf(values.apply(scheme.by()))));
    }
}

package org.countermatch.core.fit.likelihood;

import java.util.List;
import org.countermatch.core.fit.algebra.Matrices;

/** The product of the terms of sets with any number of cases. */
public record GroupedLikelihood(List<GroupedSet> terms) implements Likelihood {
    @Override
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        terms.forEach(term -> term.addTo(score, risks));
        Matrices.mirror(score.variance);
        return score;
    }

    @Override
    public void rivals(double[] values, Rivals each) {
        terms.forEach(term -> term.cases.rivals(values, each));
    }

    @Override
    public Likelihood limit(double[] levels) {
        return new GroupedLikelihood(terms.stream()
                .map(term -> term.cases.limit(levels))
                .filter(cases -> cases.rows.length > 0)
                .map(GroupedSet::new)
                .toList());
    }
}

package org.countermatch.core.fit;

import java.util.Comparator;
import java.util.List;
import org.countermatch.core.panel.PanelColumns;
import org.jspecify.annotations.Nullable;

/**
 * One analyte's row in the fit of a whole panel. It is of the first term that reads the panel. In its JSON, the fields of its parts stand side by side.
 *
 * @param effect of that term's one column, or of its highest group
 * @param columns all of the term's, where it has several; otherwise empty
 * @param note why there is no estimate, or what is special about it
 */
public record AnalyteFit(
        String name,
        Estimate.Status status,
        int setsUsed,
        Effect effect,
        Evidence evidence,
        PanelColumns.Quality quality,
        List<Effect> columns,
        @Nullable String note) {
    /** The false discovery rate at which an analyte counts as found. */
    public static final double DISCOVERY = 0.05;

    /** The smallest p first, and those without one last. */
    public static final Comparator<AnalyteFit> BY_EVIDENCE =
            Comparator.comparing(fit -> fit.evidence.p, Comparator.nullsLast(Comparator.<Double>naturalOrder()));

    /** A coefficient with its 95% bounds, and their exponentials. */
    public record Effect(
            @Nullable String term,
            @Nullable Double estimate,
            @Nullable Double se,
            @Nullable Double lower,
            @Nullable Double upper,
            @Nullable Double ratio,
            @Nullable Double ratioLower,
            @Nullable Double ratioUpper) {
        public static final Effect NONE = new Effect(null, null, null, null, null, null, null, null);

        public static Effect of(Coefficient each) {
            return new Effect(
                    each.name(),
                    each.estimate(),
                    each.se(),
                    each.lower(),
                    each.upper(),
                    each.ratio(),
                    each.ratioLower(),
                    each.ratioUpper());
        }
    }

    /**
     * The test of the whole term.
     *
     * @param q Benjamini and Hochberg's, among the analytes that have a p
     * @param heterogeneityP in a model with {@code by}, of Cochran's test that the effect is the same at every level
     */
    public record Evidence(
            @Nullable Double chiSquare,
            @Nullable Integer df,
            @Nullable Double p,
            @Nullable Double q,
            @Nullable Double heterogeneityP) {
        public static final Evidence NONE = new Evidence(null, null, null, null, null);

        public Evidence withQ(double rate) {
            return new Evidence(chiSquare, df, p, rate, heterogeneityP);
        }

        public Evidence withHeterogeneity(@Nullable Double differing) {
            return new Evidence(chiSquare, df, p, q, differing);
        }
    }

    public AnalyteFit with(Evidence other) {
        return new AnalyteFit(name, status, setsUsed, effect, other, quality, columns, note);
    }

    public boolean found() {
        return evidence.q != null && evidence.q <= DISCOVERY;
    }
}

package org.countermatch.intake.sets;

import java.util.Arrays;
import java.util.List;
import org.countermatch.core.Words;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SetsColumn;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;

/** The weights of a sets table. It refuses one that lacks those of its design, or whose column of them may be something else. */
final class SetsWeights {
    /** Other tools round the weights that they write. */
    private static final double ROUNDING = 0.01;

    private static final String DRAW_AGAIN = "`countermatch sample` on the cohort writes them";

    private enum Kind {
        /** They follow from the design and the counts, or are not wanted. */
        UNUSED,
        /** n / m. */
        STRATA,
        /** 1 for the case, and for a control that of its pair. */
        PAIRS
    }

    private final Study study;
    private final Table table;
    private final SetsColumns columns;
    private final Kind kind;

    SetsWeights(Study study, Table table, SetsColumns columns, boolean wanted) {
        this.study = study;
        this.table = table;
        this.columns = columns;
        if (!wanted
                || (study.hasDesign()
                        && (study.design().grouped() || !study.design().scheme().drawsSets()))) {
            kind = Kind.UNUSED;
        } else {
            kind = study.hasDesign()
                            && !study.design().calipers().isEmpty()
                            && !study.design().twoStage()
                    ? Kind.PAIRS
                    : Kind.STRATA;
        }
        if (kind == Kind.PAIRS && !columns.weight.present() && !columns.logWeight.present()) {
            table.lacks(
                    "weight",
                    "the design has calipers, but there is no column of the pairs' weights",
                    ". " + DRAW_AGAIN + ". For sets that were drawn elsewhere, name it as columns.weight");
        } else if (kind == Kind.STRATA
                && !isGiven()
                && study.hasDesign()
                && study.design().scheme().by() != null) {
            table.lacks(
                    "weight",
                    "the design is counter-matched, but there is no column of weights",
                    ". Name it as columns.weight, or give atRisk and sampled: the people at risk in each member's stratum, and the members that it gave");
        } else if (kind == Kind.STRATA && !isGiven() && !study.hasDesign()) {
            table.expect(
                    "weight",
                    Roles::isLikeWeight,
                    "name it as columns.weight, or if it holds logs rename it logWeight");
        }
    }

    /** With n and m as the row has them, or 0. */
    double of(Row row, int n, int m) {
        Double given = row.number(columns.weight);
        if (kind == Kind.UNUSED) {
            return given != null && given > 0 ? given : 1;
        }
        Double log = row.number(columns.logWeight);
        double[] stated = Arrays.stream(new double[] {
                    given == null ? Double.NaN : given,
                    kind == Kind.STRATA && n > 0 && m > 0 ? (double) n / m : Double.NaN,
                    log == null ? Double.NaN : Math.exp(log)
                })
                .filter(value -> !Double.isNaN(value))
                .toArray();
        Column column = columns.weight.present()
                ? columns.weight
                : columns.logWeight.present() ? columns.logWeight : columns.atRisk;
        if (stated.length == 0) {
            if (row.valid() && isGiven()) {
                row.error(column, "the member has no weight");
            }
            return 1;
        }
        double weight = stated[0];
        if (!(weight > 0 || (weight == 0 && kind == Kind.PAIRS)) || Double.isInfinite(weight)) {
            row.error(column, "the weight must be a positive number");
        } else if (Arrays.stream(stated).anyMatch(value -> Math.abs(value - weight) > ROUNDING * weight)) {
            row.error(
                    column,
                    "weight, logWeight and atRisk / sampled disagree"
                            + (kind == Kind.PAIRS
                                    ? ""
                                    : ". If the sets were drawn within calipers, the study's design.match has to have those"));
        }
        return weight;
    }

    /** Follows the last row. Returns what there is to say of a column that was taken for its name alone. */
    List<String> check(List<SampledSet> sets) {
        if (kind == Kind.PAIRS
                && sets.stream()
                        .flatMap(set -> set.members().stream())
                        .anyMatch(member -> member.isCase() && member.weight() != 1)) {
            table.error(
                    0,
                    "weight",
                    "the design has calipers, but these are not the weights of pairs, in which each case has 1. "
                            + DRAW_AGAIN + ", with the same controls");
        }
        if (kind != Kind.STRATA || !columns.weight.present() || columns.logWeight.present() || isCounted()) {
            return List.of();
        }
        String name = columns.weight.name();
        boolean named = study.setsColumn(SetsColumn.WEIGHT) != null;
        String objection = named ? WeightCheck.contradiction(study, sets) : WeightCheck.doubt(study, sets);
        String otherwise =
                "If it is something else, such as body weight, declare it as a variable: bodyWeight: {type: number, column: weight}";
        if (objection != null) {
            table.error(
                    0,
                    name,
                    named
                            ? "columns.weight names " + Words.quote(name) + ", which cannot be the sampling weight: "
                                    + objection
                            : "the column " + Words.quote(name) + " may not be the sampling weight: " + objection
                                    + ". If it is, say so with columns: {weight: weight}. " + otherwise);
        }
        return named
                ? List.of()
                : List.of("The column " + Words.quote(name) + " was taken as the sampling weight. " + otherwise + ".");
    }

    private boolean isGiven() {
        return columns.weight.present() || columns.logWeight.present() || isCounted();
    }

    private boolean isCounted() {
        return columns.atRisk.present() && columns.sampled.present();
    }
}

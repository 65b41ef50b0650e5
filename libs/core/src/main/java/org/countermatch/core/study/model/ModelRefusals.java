package org.countermatch.core.study.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Analyte;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Plate;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** What subsets, imputation, panels and is.na() cannot be combined with. */
public final class ModelRefusals {
    private ModelRefusals() {}

    /** Why a model's missing covariates cannot be imputed, as the end of a sentence. Empty if they can. */
    public static Optional<String> ofImputation(Model model, @Nullable Design design) {
        Estimation how = model.estimation();
        boolean bySets = design != null && !how.needsCohort() && !design.wholeCohort();
        return Optional.ofNullable(
                design == null
                        ? "it needs the cohort, and so a design"
                        : design.grouped()
                                ? "it needs each person's time at risk, and sets with one case each"
                                : how.estimator().predicts()
                                        ? Words.camelCase(how.estimator())
                                                + " would need the values of the whole cohort; weighted does not"
                                        : !model.excess().isEmpty() || how.penalised()
                                                ? "Rubin's rules do not hold for the skewed estimates of excess terms or a penalty"
                                                : !model.absoluteRisks().isEmpty()
                                                                || !model.baselineTimes()
                                                                        .isEmpty()
                                                        ? "it gives no baseline hazard or absolute risks"
                                                        : !bySets
                                                                        && (model.usesTime()
                                                                                || model.named().stream()
                                                                                        .anyMatch(Variable::changes))
                                                                ? "with variables that change, it needs sampled sets and the conditional estimator"
                                                                : null);
    }

    private static void checkPanel(Model model, Section section) {
        List<Variable> read = model.allVariables();
        if (read.contains(Plate.BATCH)
                && read.stream().noneMatch(variable -> variable instanceof Panel || variable instanceof Analyte)) {
            throw section.error(
                    "formula",
                    "has batch, the plate of an analyte, but no panel or analyte. For other measurements, declare batch as a measured category");
        }
        Panel panel = model.panel().orElse(null);
        if (panel == null) {
            return;
        }
        if (read.stream().filter(Panel.class::isInstance).count() > 1) {
            throw section.error("formula", "names two whole panels; give each a model of its own");
        }
        if (model.excess().stream()
                .flatMap(each -> Stream.concat(each.terms().stream(), each.modifiers().stream()))
                .anyMatch(term -> term.inputs().contains(panel))) {
            throw section.error("excess", "names the whole panel " + panel.name() + ", which only the formula can");
        }
        if (model.estimation().estimator().predicts()) {
            throw section.error("estimator", "must be conditional or weighted for a whole panel");
        }
        for (String key : List.of("missing", "absoluteRisks", "baselineTimes", "contrasts", "attributable", "checks")) {
            if (key.equals("missing") ? model.estimation().imputations() > 0 : section.has(key)) {
                throw section.error(
                        key,
                        "is not for a whole panel. Ask it of a model of one analyte, as "
                                + new Analyte(panel, "NAME").name());
            }
        }
    }

    static void check(Model model, Section section, @Nullable Design design) {
        checkPanel(model, section);
        Estimation how = model.estimation();
        if (how.imputations() > 0) {
            ofImputation(model, design).ifPresent(why -> {
                throw section.error("missing", "cannot be impute here: " + why);
            });
        }
        boolean byPeople = how.needsCohort() || (design != null && design.wholeCohort());
        if (how.subset() != null
                && !byPeople
                && !(model.absoluteRisks().isEmpty() && model.baselineTimes().isEmpty())) {
            throw section.error(
                    "subset",
                    "allows no baseline hazard or absolute risk from sets, which stand for the whole cohort; estimator: weighted gives them");
        }
        if (how.needsCohort()) {
            model.variables().stream()
                    .filter(variable -> variable.measured() && !model.needed().contains(variable))
                    .findFirst()
                    .ifPresent(variable -> {
                        throw section.error(
                                "estimator",
                                Words.camelCase(how.estimator()) + " does not take is.na(" + variable.name()
                                        + "), since that is true of everyone who was not sampled");
                    });
        }
    }
}

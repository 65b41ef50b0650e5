/** One model's estimate. */
import { estimateText, forest, isExcess, isModifier, isRatio, ratioText } from "./charts.js";
import { h, notice, section, soft } from "./dom.js";
import { familyViews } from "./family.js";
import { interval, shown, spaced } from "./format.js";
import { scanView } from "./scan.js";
import { drawsSets } from "./study.js";
import { table } from "./table.js";
import { overTime } from "./trend.js";

/** @param {number} value */
const p = (value) => (value < 0.001 ? "<0.001" : value);

/** @param {string} measure @param {Coefficient[]} coefficients @param {(each: Coefficient) => string} text */
const summary = (measure, coefficients, text) =>
  coefficients.length > 0 &&
  table(
    ["Term", `${measure} (95% CI)`],
    coefficients.map((each) => [each.name, text(each)]),
  );

/** @param {Status} status @param {Estimate} estimate @param {TrendPoint[]} history @param {Estimate[]} all those of the study */
export function estimateView(status, estimate, history, all) {
  const study = status.id;
  const file = `${study}-${estimate.model}`;
  const leftOut = Object.entries(estimate.setsLeftOut)
    .map(([reason, count]) => `${shown(count)} ${spaced(reason)}`)
    .join(", ");
  const {
    fromData = [],
    checks = [],
    contrasts = [],
    advice = [],
    attributable = [],
    imputed,
  } = estimate.details ?? {};
  const unit = drawsSets(status.study) && (estimate.estimator ?? "conditional") === "conditional" ? "sets" : "cases";
  const view = section(
    `Model ${estimate.model}`,
    soft(
      `Revision ${estimate.revision}: ${spaced(estimate.status)}, on ${shown(estimate.setsUsed)} of ${shown(estimate.sets)} ${unit}${leftOut && ` (${leftOut})`}.`,
    ),
    imputed &&
      soft(
        `Pooled over ${imputed.imputations} imputations. Of ${shown(imputed.people)} people, ${Object.entries(
          imputed.missing,
        )
          .map(([name, count]) => `${shown(count)} lacked ${name}`)
          .join(", ")}.`,
      ),
    [...estimate.warnings, ...advice].map((warning) => notice(warning)),
    estimate.status === "noData" &&
      soft("An estimate appears here once there are sets and their members are measured. "),
    h(
      "div",
      { class: "figures" },
      forest(estimate, `${file}-forest`),
      estimate.coefficients.map((each) => overTime(history, each, `${file}-${each.name}`)),
    ),
    scanView(study, estimate),
    summary("Ratio", estimate.coefficients.filter(isRatio), ratioText),
    summary(
      "Excess relative risk",
      estimate.coefficients.filter((each) => isExcess(each.name)),
      estimateText,
    ),
    summary(
      "Ratio of the excess",
      estimate.coefficients.filter((each) => isModifier(each.name)),
      ratioText,
    ),
    summary(
      "Estimate",
      estimate.coefficients.filter((each) => !isExcess(each.name) && !isModifier(each.name) && !isRatio(each)),
      estimateText,
    ),
    fromData.map((each) => soft(`${each.term} has the ${spaced(each.kind)} ${each.values.map(shown).join("; ")}.`)),
    contrasts.length > 0 &&
      table(
        [contrasts[0].kind === "stated" ? "Contrast" : "Interaction", "Estimate (95% CI)"],
        contrasts.map((each) => [
          each.kind === "stated"
            ? each.term
            : `${each.kind === "reri" ? `RERI of ${each.of} and` : `Ratio of ${each.of} at`} ${each.within} = ${each.level}`,
          interval(each.value, each.lower, each.upper),
        ]),
      ),
    attributable.length > 0 &&
      table(
        ["Attributable to", "Fraction of cases (95% CI)"],
        attributable.map((each) => [each.name, interval(each.fraction, each.lower, each.upper)]),
      ),
    familyViews(study, estimate, all),
    checks.length > 0 &&
      table(
        ["Check", "p"],
        checks.map((each) => [
          each.kind === "strata"
            ? `Whether the sampling strata of ${each.term} add to the model`
            : `${each.term}: ${spaced(each.kind)}`,
          p(each.p),
        ]),
      ),
    estimate.coefficients.length > 0 &&
      h(
        "details",
        {},
        h("summary", {}, "Coefficients, with every bound"),
        table(
          [
            "Coefficient",
            "Estimate",
            "SE",
            "95% lower",
            "95% upper",
            "Ratio",
            "Ratio lower",
            "Ratio upper",
            "All refits, lower",
            "All refits, upper",
          ],
          estimate.coefficients.map((each) => [
            each.name,
            each.estimate ?? spaced(each.status),
            each.status === "fixed" ? "fixed" : each.se,
            each.lower,
            each.upper,
            ...(isExcess(each.name) ? [null, null, null] : [each.ratio, each.ratioLower, each.ratioUpper]),
            each.sequentialLower,
            each.sequentialUpper,
          ]),
          { file },
        ),
      ),
    estimate.tests.length > 0 &&
      table(
        [
          `${spaced(estimate.testKind ?? "likelihoodRatio").replace(/^./, (letter) => letter.toUpperCase())} test`,
          "Chi-square",
          "df",
          "p",
        ],
        estimate.tests.map((test) => [
          test.hypothesis === "noEffect" ? (test.term ?? "Whole model") : `Departure from ${test.hypothesis}`,
          test.chiSquare,
          test.df,
          p(test.p),
        ]),
        { file: `${file}-tests` },
      ),
    estimate.absoluteRisks.length > 0 &&
      table(
        [
          `Absolute risk, with ${estimate.absoluteRisks[0].competing ? "the competing event" : "no competing risk"}`,
          "From",
          "To",
          "Risk",
          "95% lower",
          "95% upper",
        ],
        estimate.absoluteRisks.map((each) => [each.name, each.from, each.to, each.risk, each.lower, each.upper]),
        { file: `${file}-risks` },
      ),
  );
  view.dataset.model = estimate.model;
  return view;
}

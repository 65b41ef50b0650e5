/** One model's estimate, as the overview and the report show it. */
import { forest, overTime } from "./charts.js";
import { h, notice, section, shown, soft, spaced, table } from "./dom.js";

/** @param {string} study @param {Estimate} estimate @param {Estimate[]} history */
export function estimateView(study, estimate, history) {
  const file = `${study}-${estimate.model}`;
  const leftOut = Object.entries(estimate.setsLeftOut)
    .map(([reason, count]) => `${shown(count)} ${spaced(reason)}`)
    .join(", ");
  const view = section(
    `Model ${estimate.model}`,
    soft(
      `Revision ${estimate.revision}: ${spaced(estimate.status)}, on ${shown(estimate.setsUsed)} of ${shown(estimate.sets)} sets${leftOut && ` (${leftOut})`}.`,
    ),
    estimate.warnings.map((warning) => notice(warning)),
    estimate.status === "noData" &&
      soft("An estimate appears here once there are sets and their members are measured. The worklist is under Lab."),
    h(
      "div",
      { class: "figures" },
      forest(estimate, `${file}-forest`),
      estimate.coefficients.map((each) => overTime(history, each.name, `${file}-${each.name}`)),
    ),
    estimate.coefficients.length > 0 &&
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
          each.ratio,
          each.ratioLower,
          each.ratioUpper,
          each.sequentialLower,
          each.sequentialUpper,
        ]),
        { file },
      ),
    estimate.tests.length > 0 &&
      table(
        [estimate.testKind === "wald" ? "Wald test" : "Likelihood ratio test", "Chi-square", "df", "p"],
        estimate.tests.map((test) => [
          test.hypothesis === "noEffect" ? (test.term ?? "Whole model") : `Departure from ${test.hypothesis}`,
          test.chiSquare,
          test.df,
          test.p < 1e-16 ? "<1e-16" : test.p,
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

/** The designs of a plan side by side, and the one to choose. */
import { json } from "../api.js";
import { fill, h, notice, section } from "../dom.js";
import { save } from "../files.js";
import { capital, shown, spaced } from "../format.js";
import { field, fields, outcome, select } from "../forms.js";
import { table } from "../table.js";

/** @typedef {{target?: string, budget?: number, cases?: number}} Wish The cases are given where a row counts people per case. */

/** The most efficient of the designs that can be paid for; of two as good, the cheaper. @param {PlanRow[]} rows @param {Wish} wish */
export const recommended = (rows, { target, budget = Infinity, cases = 1 }) =>
  rows
    .filter(
      (row) =>
        row.parameter === target &&
        row.efficiency !== null &&
        row.design !== "fullCohort" &&
        row.measured * cases <= budget,
    )
    .sort((a, b) => (b.efficiency ?? 0) - (a.efficiency ?? 0) || a.measured - b.measured)
    .at(0);

/** @param {PlanPage} page @param {Wish} wish */
function recommendation({ rows, names }, wish) {
  const best = recommended(rows, wish);
  if (!best) return notice(`None of these designs estimates ${wish.target}${wish.budget ? " within the budget" : ""}.`);
  const cost = wish.cases ? ` with ${shown(best.measured * wish.cases)} measurements` : "";
  const kept = `It keeps ${Math.round(100 * (best.efficiency ?? 0))}% of the full cohort's information${cost}.`;
  return notice(
    `The most efficient for ${wish.target}${wish.budget ? " within the budget" : ""}: ${names[best.design]}. ${kept}`,
    "done",
  );
}

/** @param {BodyInit} plan @param {Wish} wish */
export async function compare(plan, wish) {
  /** @type {PlanPage} */
  const page = await json("/plans?withPlot=true", { method: "POST", body: plan });
  const { rows, names, plot, measuredAs, warnings, answer } = page;
  const columns = Object.keys(rows[0] ?? {}).filter((column) => rows.some((row) => row[column] !== null));
  const parameters = [...new Set(rows.map((row) => row.parameter))];
  const wanted = wish.target ?? answer.best?.target ?? "";
  const target = select(
    "target",
    parameters,
    parameters.find((name) => name === wanted || name.startsWith(`${wanted}[`)),
  );
  // A plan file keeps its budget to itself, but what its best design costs is within it.
  const perCase = answer.best?.perStratum.reduce((a, b) => a + b) ?? 1;
  const limits = answer.best && { budget: answer.best.measurements, cases: answer.best.measurements / perCase };
  const advice = outcome();
  const advise = () => fill(advice, recommendation(page, { ...limits, ...wish, target: target.value }));
  target.addEventListener("change", advise);
  advise();
  const inWords = (/** @type {string} */ text) =>
    Object.keys(names)
      .sort((a, b) => b.length - a.length)
      .reduce((all, design) => all.replaceAll(design, () => names[design]), text);
  const image = new Blob([plot], { type: "image/svg+xml" });
  return section(
    "The designs compared",
    parameters.length > 1 && fields(field("Recommend a design for", target)),
    parameters.length > 0 && advice,
    warnings.map((warning) => notice(inWords(warning))),
    h(
      "figure",
      {},
      h("img", {
        src: URL.createObjectURL(image),
        alt: "Efficiency against people measured; the table has the same figures",
      }),
      h("button", { class: "link", onclick: () => save("efficiency.svg", image) }, "Save as SVG"),
    ),
    table(
      columns.map((column) => (column === "measured" ? measuredAs : capital(spaced(column)))),
      rows.map((row) => columns.map((column) => (column === "design" ? names[row.design] : row[column]))),
      { file: "plan" },
    ),
  );
}

import { json } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { spaced } from "../format.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { table } from "../table.js";

/** By kind of population, each key with its label and a starting value. @type {Record<string, [string, string, string][]>} */
const POPULATIONS = {
  surrogate: [
    ["prevalence", "Prevalence of the exposure", "0.1"],
    ["sensitivity", "Sensitivity of the surrogate", "0.8"],
    ["specificity", "Specificity of the surrogate", "0.9"],
    ["rateRatio", "Rate ratio", "2"],
  ],
  factors: [
    ["prevalenceX", "Prevalence of X, known for all", "0.05"],
    ["prevalenceZ", "Prevalence of Z, to be measured", "0.25"],
    ["oddsRatioXZ", "Odds ratio between them", "1"],
    ["rateRatioX", "Rate ratio of X", "2"],
    ["rateRatioZ", "Rate ratio of Z", "2"],
    ["rateRatioXZ", "Of their interaction, if any", "2"],
  ],
};

const DESIGNS = [
  ...[1, 2, 3, 5].map((perStratum) => ({ type: "counterMatching", perStratum })),
  ...[1, 3, 5, 9].map((controls) => ({ type: "simple", controls })),
];

/** @param {BodyInit} body */
async function compare(body) {
  /** @type {{rows: Record<string, Child>[], plot: string, measuredAs: string, warnings: string[], answer: {best?: {target: string, perStratum: number[], measurements: number} | null}}} */
  const { rows, plot, measuredAs, warnings, answer } = await json("/plans?withPlot=true", { method: "POST", body });
  const columns = Object.keys(rows[0] ?? {}).filter((column) => rows.some((row) => row[column] !== null));
  const image = new Blob([plot], { type: "image/svg+xml" });
  return section(
    "The designs compared",
    answer.best &&
      notice(
        `Within the budget, the best perStratum for ${answer.best.target} is ${answer.best.perStratum.join(" + ")}, with ${answer.best.measurements} measurements.`,
        "done",
      ),
    warnings.map((warning) => notice(warning)),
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
      columns.map((column) =>
        column === "measured" ? measuredAs : spaced(column).replace(/^./, (letter) => letter.toUpperCase()),
      ),
      rows.map((row) => columns.map((column) => row[column])),
      { file: "plan" },
    ),
  );
}

/** @type {Page} */
export async function planner(main) {
  const result = outcome();
  const kind = select("kind", [
    ["surrogate", "An exposure with a cheap surrogate"],
    ["factors", "One factor known for all, and one measured"],
    ["cohort", "My own cohort, with a plan file"],
  ]);
  const inputs = h("div", { class: "fields" });
  const ask = () =>
    fill(
      inputs,
      kind.value === "cohort"
        ? ["plan", "cohort", "measurements", "history", "exposures"].map((name, i) =>
            field(
              i < 2 ? `The ${name} file` : `The ${name} file, if any`,
              h("input", { type: "file", name, required: i < 2 }),
            ),
          )
        : [
            ...POPULATIONS[kind.value],
            ["cases", "Cases expected", "200"],
            ["budget", "Measurements you can afford", "800"],
          ].map(([name, label, value]) => field(label, h("input", { name, value, inputmode: "decimal" }))),
    );
  /** @param {FormData} values */
  function plan(values) {
    values.delete("kind");
    [...values]
      .filter(([, value]) => (value instanceof File ? !value.name : !value.trim()))
      .forEach(([name]) => values.delete(name));
    if (kind.value === "cohort") return values;
    const { cases, budget, ...population } = Object.fromEntries(values);
    const matched = population.rateRatioXZ ? [1, 3].map((controls) => ({ type: "matched", controls })) : [];
    return JSON.stringify({ population, cases, budget, designs: [...DESIGNS, ...matched] });
  }
  kind.addEventListener("change", ask);
  ask();
  fill(
    main,
    h("h1", {}, "Planner"),
    soft("Which design should you use, and how many measurements does it save?"),
    soft(
      "X is what you know for everyone, such as a job or a cheap test, and counter-match on. Z is what has to be measured, such as a genotype. Efficiency is the share of the whole cohort's information that a design keeps.",
    ),
    section(
      "The population",
      form(
        (values) => attempt(result, "Working it out", () => compare(plan(values))),
        field("Kind", kind),
        inputs,
        h("button", {}, "Compare designs"),
      ),
    ),
    result,
  );
}

/** Compares designs: on a population that is described, on the user's cohort, or from a plan file. */
import { fill, h, section, soft } from "../dom.js";
import { actions, attempt, field, fields, form, outcome, select } from "../forms.js";
import { kept } from "../kept.js";
import { demand } from "../roles.js";
import { ownCohort } from "./plan-cohort.js";
import { compare } from "./plan-view.js";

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

/** @param {FormData} values */
const filled = (values) => [...values].filter(([, value]) => (value instanceof File ? value.name : value.trim()));

/** @param {string} kind */
function described(kind) {
  const result = outcome();
  const keys = [
    ...POPULATIONS[kind],
    ["cases", "Cases expected", "200"],
    ["budget", "Measurements you can afford", "800"],
  ];
  const labels = Object.fromEntries(
    keys.flatMap(([key, label]) => [
      [key, label],
      [`population.${key}`, label],
    ]),
  );
  /** @param {FormData} values */
  async function plan(values) {
    const { cases, budget, target, ...population } = Object.fromEntries(filled(values));
    if (target === "XZ" && !population.rateRatioXZ)
      throw new Error("To plan for the interaction, give its rate ratio.");
    const matched = population.rateRatioXZ ? [1, 3].map((controls) => ({ type: "matched", controls })) : [];
    return compare(JSON.stringify({ population, cases, budget, target, designs: [...DESIGNS, ...matched] }), {
      target: String(target ?? "Z"),
    });
  }
  const targets = select("target", [
    ["Z", "Z, which is measured"],
    ["XZ", "their interaction, XZ"],
    ["X", "X, which is known for all"],
  ]);
  return [
    section(
      "The population",
      soft(
        "X is what you know for everyone, such as a job or a cheap test, and counter-match on. Z is what has to be measured, such as a genotype.",
      ),
      form(
        (values) => attempt(result, "Working it out", () => plan(values), labels),
        fields(
          keys.map(([name, label, value]) => field(label, h("input", { name, value, inputmode: "decimal" }))),
          kind === "factors" && field("The effect that you are after", targets),
        ),
        actions(h("button", {}, "Compare designs")),
      ),
    ),
    result,
  ];
}

function fromPlanFile() {
  const result = outcome();
  /** @param {FormData} values */
  function plan(values) {
    const body = new FormData();
    filled(values).forEach(([name, file]) => body.set(name, file));
    return compare(body, {});
  }
  return [
    section(
      "The plan's files",
      soft(
        "This takes the file that `countermatch plan` does, for designs that the forms lack. The folder `examples/plans` has some. A browser cannot look beside the plan, so also choose each file that it names.",
      ),
      form(
        (values) => attempt(result, "Working it out", () => plan(values)),
        fields(
          ["plan", "study", "cohort", "measurements", "history", "exposures", "records"].map((name, i) =>
            field(
              i === 0 ? "The plan" : `Its ${name}, if it names one`,
              h("input", { type: "file", name, required: i === 0 }),
            ),
          ),
        ),
        actions(h("button", {}, "Compare designs")),
      ),
    ),
    result,
  ];
}

function page() {
  const kind = select("kind", [
    ["surrogate", "An exposure with a cheap surrogate"],
    ["factors", "One factor known for all, and one measured"],
    ["cohort", "My own cohort"],
    ["file", "A plan file"],
  ]);
  const place = h("div");
  const parts = () =>
    kind.value === "cohort" ? ownCohort() : kind.value === "file" ? fromPlanFile() : described(kind.value);
  const show = () =>
    fill(
      place,
      kept(`plan ${kind.value}`, () => h("div", {}, parts())),
    );
  kind.addEventListener("change", show);
  show();
  return h(
    "div",
    {},
    h("h1", {}, "Planner"),
    soft(
      "Which design should you use, and how many measurements does it save? A design's efficiency is the share of the whole cohort's information that it keeps.",
    ),
    fields(field("Plan for", kind, true)),
    place,
  );
}

/** @type {Page} */
export async function planner(main, _signal, _study, caller) {
  demand(caller, ["analyst"]);
  fill(main, kept("plan", page));
}

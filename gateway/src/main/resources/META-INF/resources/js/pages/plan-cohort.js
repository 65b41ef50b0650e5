/** Plans on the user's own cohort, whether or not the costly variable has been measured. */
import { fill, h, notice, section, soft } from "../dom.js";
import { items } from "../format.js";
import { actions, attempt, field, fields, form, outcome, select } from "../forms.js";
import { cohortFile } from "./cohort-file.js";
import { followUpFields } from "./follow-up.js";
import { compare } from "./plan-view.js";
import { unknownFields } from "./unknowns.js";
import { cohortKeys, offerVariables, variablesTable } from "./variables.js";

const LABELS = {
  trials: "Draws of each design",
  "simulate.correlation": "Its correlation",
  "simulate.prevalence.*": "Share exposed",
  "models.main.formula": "Adjust for",
  "design.by": "Counter-match on",
  "design.match": "Match on",
};

/** @param {FormData} values @param {string} name @param {string} what */
function positive(values, name, what) {
  const number = Number(String(values.get(name)).replace(",", "."));
  if (!(number > 0)) throw new Error(`${what} must be a number above 0.`);
  return number;
}

/** The levels of a variable, or none if it is a number. @param {Draft} draft @param {FormData} values @param {string} variable */
function levelsOf(draft, values, variable) {
  const i = draft.columns.findIndex((each) => each.variable === variable);
  if (values.get(`type-${i}`) !== "category") return [];
  const unknown = items(values.get(`missing-${i}`));
  const drafted = (draft.study.variables?.[variable] ?? draft.unused[variable])?.levels;
  return (drafted ?? draft.columns[i].levels.map(({ code }) => code))
    .map(String)
    .filter((level) => !unknown.includes(level));
}

/** The plan that the form describes, and the variable that it is for. @param {Draft} draft @param {FormData} values */
export function cohortPlan(draft, values) {
  const cohort = cohortKeys(draft, values);
  const [by, known] = [String(values.get("by") ?? ""), String(values.get("costly"))];
  if (!by) throw new Error("Use at least one column as a variable, to counter-match on.");
  if (known === by)
    throw new Error("Counter-match on something that is known for everyone, and not on the costly variable.");
  const target = known || (cohort.variables.exposure ? "costlyExposure" : "exposure");
  const levels = levelsOf(draft, values, by);
  const match = items(values.get("match"));
  const strata = levels.length || 2;
  const cuts = levels.length > 0 ? undefined : { caseQuantiles: strata };
  const sizes = strata > 4 ? [1] : [1, 2];
  const simulate = known
    ? undefined
    : {
        variable: target,
        given: by,
        ...(levels.length > 0
          ? {
              prevalence: Object.fromEntries(
                levels.map((level, i) => [level, String(values.get(`share-${i}`)).replace(",", ".")]),
              ),
            }
          : { correlation: String(values.get("correlation")).replace(",", ".") }),
        coefficients: { [target]: Math.log(positive(values, "rateRatio", "The rate ratio")) },
      };
  const plan = {
    study: {
      ...cohort,
      variables: known ? cohort.variables : { ...cohort.variables, [target]: { type: "number", measured: true } },
      design: { type: "fullCohort", match },
      models: { main: { formula: [target, String(values.get("adjust")).trim()].filter(Boolean).join(" + ") } },
    },
    trials: values.get("trials"),
    designs: [
      ...sizes.map((perStratum) => ({ type: "counterMatching", by, cuts, perStratum })),
      ...sizes.map((perStratum) => ({ type: "simple", controls: perStratum * strata - 1 })),
    ].map((design) => (match.length > 0 ? { ...design, match } : design)),
    simulate,
  };
  return { plan, target };
}

/** @param {string} name @param {string} value */
const number = (name, value) => h("input", { name, value, inputmode: "decimal" });

/** What has to be assumed of a variable that nobody has yet. @param {string} by @param {string[]} levels */
const assumptions = (by, levels) => [
  soft(
    `It is made up as ${levels.length > 0 ? "exposed or not" : "a normal number"}. Say what you expect of it. The follow-up stays as it is, and the cases are chosen anew in each draw.`,
  ),
  fields(
    field(levels.length > 0 ? "Its rate ratio" : "Its rate ratio per standard deviation", number("rateRatio", "2")),
    levels.length === 0 && field(`Its correlation with ${by}`, number("correlation", "0.6")),
    levels.map((level, i) =>
      field(
        `Share exposed where ${by} is ${level}`,
        number(`share-${i}`, (0.05 + (0.45 * i) / Math.max(1, levels.length - 1)).toFixed(2)),
      ),
    ),
  ),
];

/** @param {Draft} draft @param {File} file */
function settings(draft, file) {
  const [result, assumed] = [outcome(), h("div")];
  const names = draft.columns.map((each) => each.variable);
  /** @param {FormData} values */
  function submit(values) {
    const { plan, target } = cohortPlan(draft, values);
    const body = new FormData();
    body.set("plan", new Blob([JSON.stringify(plan)]), "plan");
    body.set("cohort", file);
    const limited = String(values.get("budget")).trim() !== "";
    return compare(body, { target, budget: limited ? positive(values, "budget", "The budget") : undefined });
  }
  const element = form(
    (values) => attempt(result, "Drawing each design", () => submit(values), LABELS),
    section(
      "2. Follow-up",
      draft.warnings.map((warning) => notice(warning)),
      followUpFields(draft, false),
      unknownFields(draft),
    ),
    section("3. Variables", variablesTable(draft)),
    section(
      "4. What is to be measured",
      fields(
        field("The costly variable", select("costly", [["", "is not measured yet"], ...names])),
        field("Counter-match on", select("by", names, draft.study.design.by)),
        field("Adjust for", h("input", { name: "adjust", placeholder: "age + sex" })),
        field("Match on", h("input", { name: "match", placeholder: "nothing" })),
        field(
          "People you can afford to measure",
          h("input", { name: "budget", inputmode: "numeric", placeholder: "any number" }),
        ),
        field("Draws of each design", number("trials", "30")),
      ),
      assumed,
      actions(h("button", {}, "Compare designs")),
    ),
    result,
  );
  let asked = "";
  element.addEventListener("change", () => {
    offerVariables(draft, element, ["by", "costly"]);
    const values = new FormData(element);
    const by = String(values.get("by"));
    const levels = levelsOf(draft, values, by);
    assumed.hidden = values.get("costly") !== "";
    if (asked !== [by, ...levels].join()) fill(assumed, assumptions(by, levels));
    asked = [by, ...levels].join();
  });
  return element;
}

export const ownCohort = () => cohortFile("The file is read for this plan alone, and is not stored.", settings);

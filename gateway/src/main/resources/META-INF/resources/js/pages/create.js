/** A new study, from its cohort's file. */
import { ApiError, json, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { count, items } from "../format.js";
import { actions, attempt, field, fields, form, outcome, select } from "../forms.js";
import { forget, kept } from "../kept.js";
import { demand, may } from "../roles.js";
import { ignoredView, question } from "../writes.js";
import { cohortFile } from "./cohort-file.js";
import { followUpFields } from "./follow-up.js";
import { fromStudyFile } from "./from-file.js";
import { unknownFields } from "./unknowns.js";
import { cohortKeys, offerVariables, variablesTable } from "./variables.js";

const LABELS = {
  id: "Study id",
  eventValues: "Codes that mean a case",
  "design.by": "Counter-match on",
  "design.cuts": "Its cuts",
  "design.perStratum": "Members per stratum",
  "design.controls": "Controls",
  "design.match": "Match on",
  "design.match[]": "Match on",
  "models.main.formula": "Model",
};

/** The costly variables come first, since the study is about them. @param {string[]} costly @param {string} drafted */
export const formulaWith = (costly, drafted = "") => [...costly, drafted].filter(Boolean).join(" + ");

/** @param {FormData} values @returns {[string, VariableDefinition][]} */
const costly = (values) =>
  ["number", "category"].flatMap((type) =>
    items(values.get(`measured-${type}`)).map(
      (name) => /** @type {[string, VariableDefinition]} */ ([name, { type, measured: true }]),
    ),
  );

/** The study that the form describes. @param {Draft} draft @param {FormData} values @returns {Definition} */
export function definition(draft, values) {
  const text = (/** @type {string} */ name) => String(values.get(name) ?? "").trim() || undefined;
  const id = text("id");
  if (!id) throw new Error("Give the study an id, such as wilms-2020.");
  const cohort = cohortKeys(draft, values);
  const variables = { ...cohort.variables, ...Object.fromEntries(costly(values)) };
  const type = text("design") ?? "simple";
  const [size, cuts, by, formula] = [items(values.get("size")), items(values.get("cuts")), text("by"), text("formula")];
  const own =
    type === "counterMatching"
      ? {
          by,
          perStratum: size.length > 1 ? size : size[0],
          cuts: cuts.length > 0 ? cuts : variables[by ?? ""]?.type === "number" ? { caseQuantiles: 4 } : undefined,
        }
      : type === "simple"
        ? { controls: size[0] }
        : {};
  return {
    id,
    name: text("name"),
    ...cohort,
    variables,
    design: { type, ...own, match: items(values.get("match")) },
    models: formula ? { main: { formula } } : undefined,
  };
}

/** By id, the ETag of each study that was made here and whose upload did not get through. @type {Map<string, string>} */
const unfinished = new Map();

/** @param {string} id */
async function demandFree(id) {
  const taken = await json(studyPath(id)).catch((error) => {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  });
  if (taken && !unfinished.has(id)) throw new Error(`There is already a study "${id}". Choose another id.`);
}

/** @param {Definition} study @param {File} file */
async function check(study, file) {
  const body = new FormData();
  body.set("study", new Blob([JSON.stringify(study)]), "study");
  body.set("subjects", file);
  /** @type {{people: number, cases: number, ignoredColumns: string[], warnings: string[]}} */
  const { people, cases, ignoredColumns, warnings } = await json("/checks", { method: "POST", body });
  await demandFree(study.id);
  const found = `${count(people, "person", "people")} and ${count(cases, "case")}`;
  const view = [
    notice(`No ${warnings.length > 0 ? "errors" : "problems"}: ${found}.`, "done"),
    ignoredView(ignoredColumns),
    ...warnings.map((warning) => notice(warning)),
  ];
  return { view, warned: warnings.length > 0 };
}

/** No other study that exists is ever changed from here. @param {Definition} study @param {File} file */
async function create(study, file) {
  const path = studyPath(study.id);
  const own = unfinished.get(study.id);
  /** @type {Record<string, string>} */
  const headers = own ? { "If-Match": own } : { "If-None-Match": "*" };
  unfinished.set(study.id, (await json(path, { method: "PUT", headers, body: JSON.stringify(study) })).etag);
  if (may(await json(path), ["registry"])) await json(`${path}/subjects`, { method: "POST", body: file });
  unfinished.delete(study.id);
  forget("create");
  location.hash = path;
  return [];
}

/** @param {Draft} draft @param {File} file @param {boolean} uploads whether the caller may send people */
function settings(draft, file, uploads) {
  const { study, columns } = draft;
  const result = outcome();
  /** @param {string} name @param {string} value @param {string} placeholder */
  const input = (name, value = "", placeholder = "") => h("input", { name, value, placeholder });
  let proposed = study.models?.main?.formula ?? "";
  const formula = input("formula", proposed, "dose + age");
  /** @param {FormData} values @param {string} button */
  const submit = (values, button) =>
    attempt(
      result,
      "Checking",
      async () => {
        const wanted = definition(draft, values);
        const { view, warned } = await check(wanted, file);
        if (button !== "create") return view;
        if (!warned) return create(wanted, file);
        return [
          ...view,
          ...question(result, "Read the warnings above before the study is made.", "Create it anyway", () =>
            create(wanted, file),
          ),
        ];
      },
      LABELS,
    );
  const element = form(
    submit,
    section(
      "2. Follow-up",
      draft.warnings.map((warning) => notice(warning)),
      fields(field("Study id", input("id", study.id)), field("Name", input("name"))),
      followUpFields(draft, true),
      unknownFields(draft),
    ),
    section(
      "3. Variables",
      soft("Columns that are not used are not stored."),
      variablesTable(draft),
      fields(
        field("Costly numbers, to be measured", input("measured-number", "", "dose, titre")),
        field("Costly categories, to be measured", input("measured-category", "", "genotype")),
      ),
    ),
    section(
      "4. Design and model",
      fields(
        field(
          "Design",
          select(
            "design",
            [
              ["counterMatching", "counter-matching"],
              ["simple", "simple sampling"],
              ["fullCohort", "full cohort"],
            ],
            study.design.type,
          ),
        ),
        field(
          "Counter-match on",
          select(
            "by",
            columns.map((each) => each.variable),
            study.design.by,
          ),
        ),
        field("Its cuts, if it is a number", input("cuts", "", "the cases' quartiles")),
        field("Members per stratum, or controls", input("size", "2")),
        field("Match on", input("match", "", "nothing")),
        field("Model", formula, true),
      ),
      !uploads &&
        notice(
          "Your role defines a study, but does not send people. It will be created empty, and someone with the role registry then uploads this file under Data.",
        ),
      actions(
        h("button", { value: "check", class: "quiet" }, "Check the file"),
        h("button", { value: "create" }, "Create the study"),
      ),
      result,
    ),
  );
  element.addEventListener("change", () => {
    offerVariables(draft, element, ["by"]);
    const untouched = formula.value === proposed;
    proposed = formulaWith(
      costly(new FormData(element)).map(([name]) => name),
      study.models?.main?.formula,
    );
    if (untouched) formula.value = proposed;
  });
  return element;
}

/** @type {Page} */
export async function newStudy(main, _signal, _study, caller) {
  demand(caller, ["analyst"]);
  const page = () => {
    const other = fromStudyFile();
    const fromCohort = cohortFile(
      "Nothing is stored until you create the study.",
      (draft, file) => settings(draft, file, may(caller, ["registry"])),
      (chosen) => (other.hidden = chosen),
    );
    return h("div", {}, h("h1", {}, "New study"), fromCohort, other);
  };
  fill(main, kept("create", page));
}

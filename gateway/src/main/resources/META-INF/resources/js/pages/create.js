import { call, json, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { shown } from "../format.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { table } from "../table.js";
import { ignoredView } from "../writes.js";
import { followUp, followUpFields, hints, redrafts, stillOpen } from "./follow-up.js";
import { fromStudyFile } from "./from-file.js";
import { unknownFields, unknownKeys, unknownValues, variableKeys } from "./unknowns.js";

/** @param {FormDataEntryValue | null} value */
const list = (value) =>
  String(value ?? "")
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

/** The study that the form describes. @param {Draft} draft @param {FormData} values @returns {Definition} */
function definition(draft, values) {
  const text = (/** @type {string} */ name) => String(values.get(name) ?? "").trim() || undefined;
  /** @type {Record<string, VariableDefinition>} */
  const variables = {};
  draft.columns.forEach(({ name, variable }, i) => {
    const type = text(`type-${i}`);
    if (type)
      variables[variable] = {
        type,
        column: name === variable ? undefined : name,
        ...variableKeys(draft, values, i, type),
      };
  });
  for (const type of ["number", "category"])
    list(values.get(`measured-${type}`)).forEach((name) => (variables[name] = { type, measured: true }));
  const type = text("design") ?? "simple";
  const size = list(values.get("size"));
  const cuts = list(values.get("cuts"));
  const by = text("by");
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
  const formula = text("formula");
  const { unknownEvents, format } = unknownKeys(draft, values);
  return {
    id: text("id") ?? "",
    name: text("name"),
    ...followUp(values),
    eventValues: list(values.get("eventValues")),
    unknownEvents,
    format: { ...draft.study.format, ...format, dates: text("dates"), decimal: text("decimal") },
    variables,
    design: { type, ...own, match: list(values.get("match")) },
    models: formula ? { main: { formula } } : undefined,
  };
}

/** @param {Definition} study @param {File} file */
async function check(study, file) {
  const body = new FormData();
  body.set("study", new Blob([JSON.stringify(study)]), "study");
  body.set("subjects", file);
  const result = await json("/checks", { method: "POST", body });
  return [
    notice(`No problems: ${shown(result.people)} people and ${shown(result.cases)} cases.`, "done"),
    ignoredView(result.ignoredColumns),
    ...result.warnings.map((/** @type {string} */ warning) => notice(warning)),
  ];
}

/** By id, the ETag of each study that was made here and whose upload did not get through. @type {Map<string, string>} */
const unfinished = new Map();

/** No other study that exists is ever changed from here. @param {Definition} study @param {File} file */
async function create(study, file) {
  const path = studyPath(study.id);
  const own = unfinished.get(study.id);
  /** @type {Record<string, string>} */
  const headers = own ? { "If-Match": own } : { "If-None-Match": "*" };
  unfinished.set(study.id, (await json(path, { method: "PUT", headers, body: JSON.stringify(study) })).etag);
  await call(`${path}/subjects`, { method: "POST", body: file });
  unfinished.delete(study.id);
  location.hash = path;
}

/** @param {DraftColumn} column */
function seen({ levels, examples, missing }) {
  const all = levels.map(({ code, label, rows }) => `${code}${label === null ? "" : ` = ${label}`} (${shown(rows)})`);
  return (
    (all.length > 0 ? all.join(", ") : `${examples.join(", ")}, …`) + (missing ? `; ${shown(missing)} missing` : "")
  );
}

/** @param {Draft} draft @param {File} file */
function settings(draft, file) {
  const { study, columns } = draft;
  const result = outcome();
  /** @param {string} name @param {string} value @param {string} placeholder */
  const input = (name, value = "", placeholder = "") => h("input", { name, value, placeholder });
  /** @param {...HTMLElement} all */
  const fields = (...all) => h("div", { class: "fields" }, all);
  /** @param {FormData} values @param {string} button */
  const submit = (values, button) =>
    attempt(result, "Checking", async () => {
      const open = stillOpen(draft, values);
      if (open) throw new Error(open);
      const wanted = definition(draft, values);
      const checked = await check(wanted, file);
      if (button === "create") await create(wanted, file);
      return checked;
    });
  return form(
    submit,
    section(
      "2. Follow-up",
      draft.warnings.map((warning) => notice(warning)),
      fields(field("Study id", input("id", study.id)), field("Name", input("name"))),
      followUpFields(draft),
      unknownFields(draft),
    ),
    section(
      "3. Variables",
      soft("Columns that are not used are not stored."),
      table(
        ["Column", "Values", "Use as", "Values that mean unknown", "Note"],
        columns.map((each, i) => {
          const choice = select(
            `type-${i}`,
            [["", "not a variable"], "number", "category"],
            study.variables?.[each.variable]?.type,
          );
          choice.ariaLabel = `Use ${each.name} as`;
          return [
            each.name === each.variable || each.name === study.columns?.id
              ? each.name
              : `${each.name} (${each.variable})`,
            seen(each),
            choice,
            unknownValues(draft, each, i),
            draft.remarks[`variables.${each.variable}`] ?? "",
          ];
        }),
        { prose: true },
      ),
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
        field("Model", input("formula", study.models?.main?.formula, "dose + age"), true),
      ),
      h(
        "div",
        { class: "actions" },
        h("button", { value: "check", class: "quiet" }, "Check the file"),
        h("button", { value: "create" }, "Create the study"),
      ),
      result,
    ),
  );
}

/**
 * The form for a file. Choosing a column drafts the study again, since the rest depends on it; what the user has set
 * is kept.
 *
 * @param {File} file @param {Record<string, string>} reading
 */
async function drafted(file, reading) {
  const place = h("div");
  const trouble = outcome();
  /** @type {Map<string, string>} */
  const typed = new Map();
  let latest = 0;
  /** @param {Record<string, string>} given */
  const draft = async (given) => {
    const turn = ++latest;
    const query = new URLSearchParams({ name: file.name, ...reading, ...given });
    const next = settings(await json(`/drafts?${query}`, { method: "POST", body: file }), file);
    if (turn !== latest) return null;
    const control = (/** @type {string} */ name) =>
      /** @type {HTMLInputElement | null} */ (next.querySelector(`[name="${CSS.escape(name)}"]`));
    typed.forEach((value, name) => Object.assign(control(name) ?? {}, { value }));
    const focused = document.activeElement?.getAttribute("name");
    fill(place, next);
    if (focused) control(focused)?.focus();
    return null;
  };
  /** @param {Event} event */
  const note = (event) => {
    const { name, value, form } = /** @type {HTMLInputElement} */ (event.target);
    typed.set(name, value);
    if (event.type !== "change" || !form || !redrafts(name)) return;
    if (name === "column-event") typed.delete("eventValues");
    attempt(trouble, "Reading", () => draft(hints(new FormData(form), typed)));
  };
  place.addEventListener("input", note);
  place.addEventListener("change", note);
  await draft({});
  return [trouble, place];
}

/** @type {Page} */
export async function newStudy(main) {
  const rest = outcome();
  const other = fromStudyFile();
  const chooser = h("input", { type: "file", name: "cohort" });
  const sheet = h("input", { name: "sheet", placeholder: "tell from the file" });
  const encoding = h("input", { name: "encoding", placeholder: "tell from the file" });
  const read = () => {
    const file = chooser.files?.[0];
    const given = [sheet, encoding].filter(({ value }) => value.trim()).map(({ name, value }) => [name, value.trim()]);
    other.hidden = Boolean(file);
    if (file) attempt(rest, "Reading", () => drafted(file, Object.fromEntries(given)));
  };
  [chooser, sheet, encoding].forEach((control) => control.addEventListener("change", read));
  fill(
    main,
    h("h1", {}, "New study"),
    section(
      "1. The cohort",
      field("One row per person, or start-stop rows: CSV, TSV, JSON, xlsx, SAS, Stata, SPSS or Parquet", chooser),
      h("div", { class: "fields" }, field("Sheet of a workbook", sheet), field("Encoding", encoding)),
      soft("Nothing is stored until you create the study."),
    ),
    rest,
    other,
  );
}

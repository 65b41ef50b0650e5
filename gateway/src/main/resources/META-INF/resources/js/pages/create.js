import { ApiError, call, json, studyPath } from "../api.js";
import { attempt, field, fill, form, h, notice, outcome, section, select, shown, soft, table } from "../dom.js";

/** @typedef {{study: Definition, columns: {name: string, variable: string, examples: string[]}[]}} Draft */

/** @type {[string, string][]} */
const ROLES = [
  ["id", "Id"],
  ["entry", "Entry"],
  ["exit", "Exit"],
  ["event", "Event"],
  ["birth", "Birth"],
];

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
    if (type) variables[variable] = { type, column: name === variable ? undefined : name };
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
  return {
    id: text("id") ?? "",
    name: text("name"),
    timescale: text("timescale"),
    eventValues: list(values.get("eventValues")),
    format: { dates: text("dates") ?? "detect" },
    columns: Object.fromEntries(
      ROLES.flatMap(([role]) => (text(`column-${role}`) ? [[role, String(text(`column-${role}`))]] : [])),
    ),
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
    ...result.warnings.map((/** @type {string} */ warning) => notice(warning)),
  ];
}

/** An existing study is never changed from here, unless it is one whose upload did not get through. @param {Definition} study @param {File} file */
async function create(study, file) {
  const path = studyPath(study.id);
  const existing = await json(path).catch((error) =>
    error instanceof ApiError && error.status === 404 ? null : Promise.reject(error),
  );
  if (existing?.counts.people > 0) throw new Error(`There is already a study ${study.id}. Choose another id.`);
  await call(path, { method: "PUT", body: JSON.stringify(study) });
  await call(`${path}/subjects`, { method: "POST", body: file });
  location.hash = path;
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
      const wanted = definition(draft, values);
      const checked = await check(wanted, file);
      if (button === "create") await create(wanted, file);
      return checked;
    });
  return form(
    submit,
    section(
      "2. Follow-up",
      fields(
        field("Study id", input("id", study.id)),
        field("Name", input("name")),
        ...ROLES.map(([role, label]) =>
          field(
            `${label} column`,
            select(`column-${role}`, [["", "none"], ...columns.map((each) => each.name)], study.columns?.[role]),
          ),
        ),
        field("Codes that mean a case", input("eventValues", "", "1, true or yes")),
        field("Time scale", select("timescale", [["time", "as given"], "age", ["sinceEntry", "since entry"]])),
        field(
          "Dates such as 03/04/2020",
          select("dates", [
            ["detect", "tell from the file"],
            ["dmy", "day first"],
            ["mdy", "month first"],
          ]),
        ),
      ),
    ),
    section(
      "3. Variables",
      soft("Columns that are not used are not stored."),
      table(
        ["Column", "Examples", "Use as"],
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
            each.examples.join(", "),
            choice,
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
        field("Model", input("formula", study.models?.main.formula, "dose + age"), true),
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

/** @type {Page} */
export async function newStudy(main) {
  const rest = outcome();
  const chooser = h("input", { type: "file", name: "cohort" });
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    if (file)
      attempt(rest, "Reading", async () =>
        settings(await json(`/drafts?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file }), file),
      );
  });
  fill(
    main,
    h("h1", {}, "New study"),
    section(
      "1. The cohort",
      field("One row per person: CSV, TSV, JSON or xlsx", chooser),
      soft(
        "Nothing is stored until you create the study. For histories or study bases, write a study file and use `countermatch create`.",
      ),
    ),
    rest,
  );
}

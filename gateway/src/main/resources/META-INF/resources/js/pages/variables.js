/** The part of a form that says which of a cohort's columns are variables. */
import { shown, items } from "../format.js";
import { select } from "../forms.js";
import { table } from "../table.js";
import { followUp, stillOpen } from "./follow-up.js";
import { unknownKeys, unknownValues, variableKeys } from "./unknowns.js";

/** @param {DraftColumn} column */
function seen({ levels, examples, missing }) {
  const all = levels.map(({ code, label, rows }) => `${code}${label === null ? "" : ` = ${label}`} (${shown(rows)})`);
  return (
    (all.length > 0 ? all.join(", ") : `${examples.join(", ")}, …`) + (missing ? `; ${shown(missing)} missing` : "")
  );
}

/** @param {Draft} draft @param {DraftColumn} column @param {number} i */
function reference({ study, unused }, { name, variable, levels }, i) {
  const drafted = study.variables?.[variable] ?? unused[variable];
  const names = (drafted?.levels ?? levels.map(({ code }) => code)).map(String);
  const choice = select(`reference-${i}`, [["", "the first level"], ...names], String(drafted?.reference ?? ""));
  choice.ariaLabel = `Reference level of ${name}`;
  return choice;
}

/** @param {Draft} draft */
export function variablesTable(draft) {
  const { study, columns, remarks } = draft;
  return table(
    ["Column", "Values", "Use as", "Compare with", "Values that mean unknown", "Note"],
    columns.map((each, i) => {
      const choice = select(
        `type-${i}`,
        [["", "not a variable"], "number", "category"],
        study.variables?.[each.variable]?.type,
      );
      choice.ariaLabel = `Use ${each.name} as`;
      return [
        each.name === each.variable || each.name === study.columns?.id ? each.name : `${each.name} (${each.variable})`,
        seen(each),
        choice,
        reference(draft, each, i),
        unknownValues(draft, each, i),
        remarks[`variables.${each.variable}`] ?? "",
      ];
    }),
    { prose: true },
  );
}

/**
 * Offers a reference level for the categories alone, and in these selects only the columns that are variables.
 *
 * @param {Draft} draft @param {HTMLFormElement} form @param {string[]} selects
 */
export function offerVariables(draft, form, selects) {
  const control = (/** @type {string} */ name) => /** @type {HTMLSelectElement} */ (form.elements.namedItem(name));
  const others = new Set(draft.columns.filter((_, i) => !control(`type-${i}`).value).map(({ variable }) => variable));
  draft.columns.forEach((_, i) => (control(`reference-${i}`).hidden = control(`type-${i}`).value !== "category"));
  for (const choice of selects.map(control)) {
    for (const option of choice.options) option.hidden = option.disabled = others.has(option.value);
    if (others.has(choice.value)) choice.value = [...choice.options].find(({ disabled }) => !disabled)?.value ?? "";
  }
}

/** The keys of a study that say how its cohort is read. @param {Draft} draft @param {FormData} values */
export function cohortKeys(draft, values) {
  const open = stillOpen(draft, values);
  if (open) throw new Error(open);
  const text = (/** @type {string} */ name) => String(values.get(name) ?? "").trim() || undefined;
  /** @type {Record<string, VariableDefinition>} */
  const variables = {};
  draft.columns.forEach(({ name, variable }, i) => {
    const type = text(`type-${i}`);
    if (type)
      variables[variable] = {
        type,
        column: name === variable ? undefined : name,
        reference: type === "category" ? text(`reference-${i}`) : undefined,
        ...variableKeys(draft, values, i, type),
      };
  });
  const { unknownEvents, format } = unknownKeys(draft, values);
  return {
    ...followUp(values),
    eventValues: items(values.get("eventValues")),
    unknownEvents,
    format: { ...draft.study.format, ...format, dates: text("dates"), decimal: text("decimal") },
    variables,
  };
}

/** The part of a new study's form that says which values stand for none, and which columns have no part. */
import { h } from "../dom.js";
import { field, select } from "../forms.js";

const NONE = "none";
const DIFFER = "differ";

/** @param {Draft} draft @param {string} key */
const opening = (draft, key) => draft.open.find((each) => each.key === key);

/** What was typed, as a list; undefined if nothing was. @param {FormData} values @param {string} name */
function listed(values, name) {
  const text = String(values.get(name) ?? "").trim();
  if (!text) return undefined;
  return text.toLowerCase() === NONE ? [] : text.split(",").map((item) => item.trim());
}

/** A control, with why the file leaves it open if it does. @param {Draft} draft @param {string} key @param {HTMLElement} control */
function explained(draft, key, control) {
  const doubt = opening(draft, key);
  return h("div", { class: doubt ? "open" : undefined }, control, doubt && h("small", {}, `Open: ${doubt.why}.`));
}

/** @param {Draft} draft @param {string} key @param {string} name */
function listInput(draft, key, name) {
  const doubt = opening(draft, key);
  return h("input", { name, placeholder: doubt ? `${doubt.candidates.join(", ")}; or ${NONE}` : "" });
}

/** The controls in a column's row of the variables. @param {Draft} draft @param {DraftColumn} column @param {number} i */
export function unknownValues(draft, { name, variable }, i) {
  const missing = listInput(draft, `variables.${variable}.missing`, `missing-${i}`);
  missing.ariaLabel = `Values of ${name} that mean unknown`;
  const levels = select(`levels-${i}`, [
    ["", "choose…"],
    [DIFFER, "all its levels differ"],
  ]);
  levels.ariaLabel = `Levels of ${name}`;
  const key = `variables.${variable}.levels`;
  return h(
    "div",
    {},
    explained(draft, `variables.${variable}.missing`, missing),
    opening(draft, key) && explained(draft, key, levels),
  );
}

/** A variable's `missing` and `levels`. @param {Draft} draft @param {FormData} values @param {number} i @param {string} type */
export function variableKeys(draft, values, i, type) {
  const { name, variable } = draft.columns[i];
  const missing = listed(values, `missing-${i}`);
  if (type !== "category") {
    if (!missing && opening(draft, `variables.${variable}.missing`))
      throw new Error(`Still to choose: the values of ${name} that mean unknown, or ${NONE}.`);
    return { missing };
  }
  const doubt = opening(draft, `variables.${variable}.levels`);
  if (doubt && values.get(`levels-${i}`) !== DIFFER)
    throw new Error(`Still to choose: whether the levels of ${name} differ. If they do not, correct the file.`);
  const levels = doubt?.candidates ?? (draft.study.variables?.[variable] ?? draft.unused[variable])?.levels;
  return { missing, levels: levels?.filter((level) => !missing?.includes(level)) };
}

/** @param {Draft} draft */
export function unknownFields(draft) {
  const events = select("unknownEvents", [
    ["", opening(draft, "unknownEvents") ? "choose…" : "are refused"],
    ["leaveOut", "are left out"],
    ["censor", "have no event"],
  ]);
  const dates = listInput(draft, "format.missingDates", "missingDates");
  const ignored = h("input", { name: "ignoredColumns", value: draft.study.format?.ignoredColumns?.join(", ") ?? "" });
  return h(
    "div",
    { class: "fields explained" },
    explained(draft, "unknownEvents", field("Rows whose event is unknown", events)),
    explained(draft, "format.missingDates", field("Dates that stand for none", dates)),
    field("Columns to ignore, however they are named", ignored),
  );
}

/** The keys that {@link unknownFields} gives. @param {Draft} draft @param {FormData} values */
export function unknownKeys(draft, values) {
  const unknownEvents = String(values.get("unknownEvents")) || undefined;
  const missingDates = listed(values, "missingDates");
  if (!unknownEvents && opening(draft, "unknownEvents"))
    throw new Error("Still to choose: what becomes of the rows whose event is unknown.");
  if (!missingDates && opening(draft, "format.missingDates"))
    throw new Error(`Still to choose: the dates that stand for none, or ${NONE}.`);
  return { unknownEvents, format: { missingDates, ignoredColumns: listed(values, "ignoredColumns") } };
}

/** Choosing a cohort's file, from which the rest of a form is drafted. */
import { json } from "../api.js";
import { fill, h, section, soft } from "../dom.js";
import { attempt, field, fields, outcome } from "../forms.js";
import { hints, redrafts } from "./follow-up.js";

/** @typedef {(draft: Draft, file: File) => HTMLFormElement} Settings */

/**
 * The form for a file. Choosing a column drafts the study again, since the rest depends on it; what the user has set
 * is kept.
 *
 * @param {File} file @param {Record<string, string>} reading @param {Map<string, string>} typed @param {Settings} settings
 */
async function drafted(file, reading, typed, settings) {
  const place = h("div");
  const trouble = outcome();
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
    // The parts of the form that depend on others listen for this.
    next.dispatchEvent(new Event("change"));
    const focused = document.activeElement?.getAttribute("name");
    fill(place, next);
    if (focused) control(focused)?.focus();
    return null;
  };
  /** @param {Event} event */
  const note = (event) => {
    const { name, value, form } = /** @type {HTMLInputElement} */ (event.target);
    typed.set(name, value);
    if (event.type !== "change" || !redrafts(name)) return;
    if (name === "column-event") typed.delete("eventValues");
    if (form) typed.set("event-kind", String(new FormData(form).get("event-kind")));
    attempt(trouble, "Reading", () => draft(hints(typed)));
  };
  place.addEventListener("input", note);
  place.addEventListener("change", note);
  await draft(hints(typed));
  return [trouble, place];
}

/** @param {string} promise what becomes of the file @param {Settings} settings @param {(chosen: boolean) => unknown} onChoice */
export function cohortFile(promise, settings, onChoice = () => {}) {
  const rest = outcome();
  const chooser = h("input", { type: "file", name: "cohort" });
  const sheet = h("input", { name: "sheet", placeholder: "tell from the file" });
  const encoding = h("input", { name: "encoding", placeholder: "tell from the file" });
  let last = { header: "", typed: new Map() };
  const read = () => {
    const file = chooser.files?.[0];
    const given = [sheet, encoding].filter(({ value }) => value.trim()).map(({ name, value }) => [name, value.trim()]);
    onChoice(Boolean(file));
    if (!file) return;
    attempt(rest, "Reading", async () => {
      // A file that was corrected and chosen again keeps its answers, as long as it has the same columns.
      const header = [file.name, ...given, (await file.slice(0, 65536).text()).split("\n", 1)[0]].join();
      if (header !== last.header) last = { header, typed: new Map() };
      return drafted(file, Object.fromEntries(given), last.typed, settings);
    });
  };
  [chooser, sheet, encoding].forEach((control) => control.addEventListener("change", read));
  return [
    section(
      "1. The cohort",
      field("One row per person, or start-stop rows: CSV, TSV, JSON, xlsx, SAS, Stata, SPSS or Parquet", chooser),
      fields(field("Sheet of a workbook", sheet), field("Encoding", encoding)),
      soft(promise),
    ),
    rest,
  ];
}

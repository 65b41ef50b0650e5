/** Forms, and what comes of sending one. */
import { ApiError, ChangedFileError } from "./api.js";
import { fill, h, notice, soft } from "./dom.js";
import { csv, save } from "./files.js";
import { relabelled, shown } from "./format.js";
import { table } from "./table.js";

/** @param {string} label @param {HTMLElement} control @param {boolean} wide */
export const field = (label, control, wide = false) =>
  h("label", { class: wide ? "wide" : undefined }, h("span", {}, label), control);

/** @param {string} name @param {(string | [string, string])[]} options values, or values with their labels @param {string} chosen */
export function select(name, options, chosen = "") {
  return h(
    "select",
    { name },
    options.map((option) => {
      const [value, label] = typeof option === "string" ? [option, option] : option;
      return h("option", { value, selected: value === chosen }, label);
    }),
  );
}

/** What went wrong, with each problem of a file. @param {unknown} error */
export function failure(error) {
  const errors = error instanceof ApiError ? error.errors : [];
  if (errors.length < 2)
    return h("div", { role: "alert" }, notice(error instanceof Error ? error.message : String(error), "failed"));
  // Problems are alike if they differ only in the values that they quote.
  /** @type {Map<string, InputError[]>} */
  const byCause = new Map();
  for (const each of errors) {
    const cause = `${each.column} ${each.message.replace(/"[^"]*"|\d[\d.,:-]*/g, "")}`;
    byCause.set(cause, [...(byCause.get(cause) ?? []), each]);
  }
  const causes = [...byCause.values()];
  const rows = errors.map((each) => [each.row === null ? null : String(each.row), each.column, each.message]);
  return h(
    "div",
    { role: "alert" },
    notice(`${shown(errors.length)} problems. Nothing was stored; correct them and try again.`, "failed"),
    table(
      ["Problem", "Column", "How many", "Rows"],
      causes.slice(0, 30).map((alike) => [
        alike[0].message,
        alike[0].column,
        alike.length,
        alike
          .slice(0, 5)
          .map((each) => each.row)
          .join(", ") + (alike.length > 5 ? ", …" : ""),
      ]),
      { prose: true },
    ),
    h(
      "button",
      { type: "button", class: "link", onclick: () => save("problems.csv", csv(["Row", "Column", "Problem"], rows)) },
      "Save them all as CSV",
    ),
  );
}

/** An empty chooser takes the same name as a new choice. @param {File} file */
function unchoose(file) {
  for (const chooser of document.querySelectorAll("input"))
    if ([...(chooser.files ?? [])].some(({ name }) => name === file.name)) chooser.value = "";
}

/**
 * Shows that work is under way, and then its result or its failure.
 *
 * @param {HTMLElement} place @param {string} doing @param {() => Promise<Child | Child[]>} work
 * @param {Record<string, string>} labels the form's words for the keys that a refusal may name
 */
export async function attempt(place, doing, work, labels = {}) {
  fill(place, soft(`${doing}…`));
  try {
    fill(place, await work());
  } catch (error) {
    if (error instanceof ChangedFileError) unchoose(error.file);
    if (error instanceof ApiError) error.message = relabelled(error.message, labels);
    fill(place, failure(error));
  }
}

/** @param {...(Child | Child[])} children */
export const fields = (...children) => h("div", { class: "fields" }, ...children);

/** @param {...(Child | Child[])} children */
export const actions = (...children) => h("div", { class: "actions" }, ...children);

/** A form that runs a function in place of leaving the page. @param {(values: FormData, button: string) => unknown} submit @param {...(Child | Child[])} children */
export function form(submit, ...children) {
  const element = h("form", {}, ...children);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    submit(new FormData(element), event.submitter?.getAttribute("value") ?? "");
  });
  return element;
}

/** Where a form's result appears, read out to those who cannot see it. */
export const outcome = () => h("div", { "aria-live": "polite" });

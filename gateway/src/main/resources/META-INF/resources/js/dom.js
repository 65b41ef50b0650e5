/** Builds elements. Text only ever becomes text nodes, so nothing that a user wrote can become markup. */
import { ApiError } from "./api.js";

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} attributes
 * @param {...(Child | Child[])} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/** @template {Element} E @param {E} element @param {...(Child | Child[])} children */
export function fill(element, ...children) {
  const shown = children.flat().filter((child) => child !== null && child !== undefined && child !== false);
  element.replaceChildren(...shown.map((child) => (child instanceof Node ? child : String(child))));
  return element;
}

/** @param {string} text @param {"" | "failed" | "done"} kind */
export const notice = (text, kind = "") => h("p", { class: `notice ${kind}` }, text);

/** A hint, in which `backticks` mark a command. @param {string} text */
export const soft = (text) =>
  h(
    "p",
    { class: "soft" },
    text.split("`").map((part, i) => (i % 2 === 1 ? h("code", {}, part) : part)),
  );

/** @param {string} title @param {...(Child | Child[])} children */
export const section = (title, ...children) => h("section", {}, h("h2", {}, title), ...children);

/** @param {string} name @param {Blob} content */
export function save(name, content) {
  const url = URL.createObjectURL(content);
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** @param {Child} value */
function csvCell(value) {
  const text = value instanceof Node ? (value.textContent ?? "") : String(value ?? "");
  const guarded = /^'*[=+\-@\t\r]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
  return /[",;\n\r]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** @param {string[]} columns @param {Child[][]} rows */
const csv = (columns, rows) =>
  new Blob([[columns, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("")], { type: "text/csv" });

/** Four significant digits, or whole with separators. @param {Child} value */
export function shown(value) {
  if (typeof value !== "number") return value ?? "–";
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return Math.round(value).toLocaleString("en");
  return Math.abs(value) < 1e-4 ? value.toExponential(1) : value.toPrecision(4);
}

/** "1.93 (1.59–2.36)", with more decimals where two would hide the interval. @param {Maybe} value @param {Maybe} lower @param {Maybe} upper */
export function interval(value, lower, upper) {
  if (value === null) return "–";
  const decimals =
    lower === null || upper === null ? 2 : Math.min(10, Math.max(2, Math.ceil(Math.log10(5 / (upper - lower)))));
  const [shown, from, to] = [value, lower, upper].map((each) =>
    each === null ? "?" : each > 1e5 ? ">100,000" : each.toFixed(decimals),
  );
  return `${shown} (${from}${(lower ?? 0) < 0 ? " to " : "–"}${to})`;
}

/** A name from JSON as people write it. @param {string} camelCase */
export const spaced = (camelCase) => camelCase.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/**
 * A table that scrolls sideways on a phone. With a file name it can be saved as CSV, with every digit.
 *
 * @param {string[]} columns @param {Child[][]} rows @param {{file?: string, prose?: boolean}} options
 */
export function table(columns, rows, { file, prose } = {}) {
  return h(
    "div",
    {},
    h(
      "div",
      { class: "scroll" },
      h(
        "table",
        { class: prose ? "prose" : undefined },
        h(
          "thead",
          {},
          h(
            "tr",
            {},
            columns.map((column) => h("th", { scope: "col" }, column)),
          ),
        ),
        h(
          "tbody",
          {},
          rows.map((row) =>
            h(
              "tr",
              {},
              row.map((cell) => h("td", {}, shown(cell))),
            ),
          ),
        ),
      ),
    ),
    file !== undefined &&
      h(
        "button",
        { type: "button", class: "link", onclick: () => save(`${file}.csv`, csv(columns, rows)) },
        "Save as CSV",
      ),
  );
}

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

/** Shows that work is under way, and then its result or its failure. @param {HTMLElement} place @param {string} doing @param {() => Promise<Child | Child[]>} work */
export async function attempt(place, doing, work) {
  fill(place, soft(`${doing}…`));
  try {
    fill(place, await work());
  } catch (error) {
    fill(place, failure(error));
  }
}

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

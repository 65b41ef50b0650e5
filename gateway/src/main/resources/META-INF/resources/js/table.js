/** Tables of results. */
import { h } from "./dom.js";
import { csv, save } from "./files.js";
import { shown } from "./format.js";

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
      { class: "scroll", tabindex: 0 },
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

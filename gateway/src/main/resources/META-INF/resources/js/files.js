/** Hands the user a file. */
import { h } from "./dom.js";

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
export const csv = (columns, rows) =>
  new Blob([[columns, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("")], { type: "text/csv" });

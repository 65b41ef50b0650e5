/** Sends a write, and shows its receipt. One that looks like a slip asks first. */
import { ApiError, json } from "./api.js";
import { fill, h, notice, soft } from "./dom.js";
import { shown } from "./format.js";
import { attempt } from "./forms.js";

/** @param {string[]} columns */
export const ignoredView = (columns) =>
  columns.length > 0 && notice(`These columns are ignored: ${columns.join(", ")}.`);

/** @param {Receipt} receipt */
export function receiptView({ dryRun, rows, summary, revision, records, ignoredColumns, warnings, slips }) {
  const what = [rows > 0 && `${shown(rows)} ${rows === 1 ? "row" : "rows"}`, summary].filter(Boolean).join(": ");
  const dropped = records && `${shown(records.dropped)} records match no code list, and are not kept.`;
  const ignored = ignoredColumns ?? [];
  return [
    notice(
      dryRun
        ? `No ${slips?.length || ignored.length > 0 ? "errors" : "problems"} in ${what}. Nothing was stored.`
        : `Stored ${what}.${revision === undefined ? "" : ` The study is at revision ${revision}.`}`,
      "done",
    ),
    dropped && soft(dropped),
    ignoredView(ignored),
    ...warnings.map((warning) => notice(warning)),
  ];
}

/** Runs once, when the form beside a place is next changed. @param {HTMLElement} place @param {() => unknown} action */
const onChange = (place, action) => place.closest("section")?.addEventListener("change", action, { once: true });

/**
 * @param {HTMLElement} place @param {string} path ends in ? or & @param {Omit<RequestInit, "headers">} request
 * @param {(answer: any) => Child[] | Promise<Child[]>} show
 */
export function write(place, path, request, show) {
  const send = async (/** @type {string} */ terms) => show(await json(path + terms, request));
  let outdated = false;
  onChange(place, () => (outdated = true));
  return attempt(place, "Sending", () =>
    send("guards=all").catch((error) => {
      if (!(error instanceof ApiError && error.guarded)) throw error;
      if (outdated) return [soft("Nothing was changed.")];
      return question(place, error.message.replace(/ If it is meant.*/, ""), "Store it anyway", () =>
        send("confirm=true"),
      );
    }),
  );
}

/** It is about the form as it was sent, and so goes once that is changed. @param {HTMLElement} place @param {string} text @param {string} yes @param {() => Promise<Child[]>} work */
export function question(place, text, yes, work) {
  const leave = () => fill(place, soft("Nothing was changed."));
  const agree = h("button", { class: "quiet", onclick: () => attempt(place, "Sending", work) }, yes);
  onChange(place, () => agree.isConnected && leave());
  return [
    h("div", { role: "alert" }, notice(text)),
    h("div", { class: "actions" }, h("button", { onclick: leave }, "Leave it"), agree),
  ];
}

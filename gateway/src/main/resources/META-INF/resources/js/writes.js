/** Sends a write, and shows its receipt. One that looks like a mistake asks first. */
import { ApiError, json } from "./api.js";
import { fill, h, notice, soft } from "./dom.js";
import { count, shown } from "./format.js";
import { actions, attempt } from "./forms.js";

/** @param {string[]} columns */
export const ignoredView = (columns) =>
  columns.length > 0 && notice(`These columns are ignored: ${columns.join(", ")}.`);

/** What a write did, or in a preview would do. @param {Receipt} receipt */
export function receiptText({ dryRun, rows, summary, revision }) {
  const read = rows > 0 ? `${count(rows, "row")} read. ` : "";
  if (summary === "nothing changed")
    return `${read}The study has all of this already, so nothing ${dryRun ? "would change" : "changed"}.`;
  if (dryRun)
    return `${read}This is a preview, and nothing was stored. ${summary ? `It would give: ${summary}.` : "It has no errors."}`;
  return `${read}Stored${summary ? `: ${summary}` : ""}.${revision === undefined ? "" : ` The study is at revision ${revision}.`}`;
}

/** @param {Receipt} receipt */
export function receiptView(receipt) {
  const { records, ignoredColumns: ignored = [], warnings } = receipt;
  const dropped = records && `Records that match no code list, and are not kept: ${shown(records.dropped)}.`;
  return [
    notice(receiptText(receipt), "done"),
    dropped && soft(dropped),
    ignoredView(ignored),
    ...warnings.map((warning) => notice(warning)),
  ];
}

/** Runs once, when the form beside a place is next changed. @param {HTMLElement} place @param {() => unknown} action */
const onChange = (place, action) =>
  (place.closest("form") ?? place.closest("section"))?.addEventListener("change", action, { once: true });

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
  const refuse = h("button", { onclick: leave }, "Leave it");
  const agree = h("button", { class: "quiet", onclick: () => attempt(place, "Sending", work) }, yes);
  onChange(place, () => agree.isConnected && leave());
  // The button that asked may be far from here. By then the caller has put this on the page.
  setTimeout(() => {
    place.scrollIntoView({ block: "nearest" });
    refuse.focus();
  });
  return [h("div", { role: "alert" }, notice(text)), actions(refuse, agree)];
}

/** What every page of a study has: its heading, its tabs, and a status that stays current. */
import { json, pause, studyPath } from "./api.js";
import { fill, h, notice, soft } from "./dom.js";
import { spaced } from "./format.js";
import { outcome } from "./forms.js";
import { demand, may } from "./roles.js";

/** Each with the roles that have a use for it. @type {[string, string, string[]][]} */
const TABS = [
  ["", "Overview", ["analyst", "viewer", "registry"]],
  ["/models", "Models", ["analyst"]],
  ["/sets", "Sets", ["analyst"]],
  ["/data", "Data", ["analyst", "registry"]],
  ["/batches", "Batches", ["analyst", "assay", "lab"]],
  ["/lab", "Lab", ["analyst", "lab", "registry"]],
  ["/report", "Report", ["analyst"]],
  ["/admin", "Admin", ["admin"]],
];

/** The address of the first page that the caller can use. @param {Status} status */
export const home = (status) => `#${studyPath(status.id)}${TABS.find(([, , roles]) => may(status, roles))?.[0] ?? ""}`;

/** @param {Definition} study */
export const designLine = ({ design }) =>
  design ? spaced(design.type).replace("counter m", "counter-m") + (design.by ? ` on ${design.by}` : "") : "blind";

/** The full cohort and a case-cohort sample have no sets of their own. @param {Definition} study */
export const drawsSets = ({ design }) => !/^(fullCohort|caseCohort)$/.test(design?.type);

/** @param {Status} status */
const standfirst = ({ id, study, completeThrough = null }) =>
  `${id} · ${designLine(study)}${completeThrough === null ? "" : ` · complete through ${completeThrough}`}`;

/** Reads the status anew after a write, and brings the heading up to date. @param {HTMLElement} main @param {string} id @returns {Promise<Status>} */
export async function reread(main, id) {
  const status = await json(studyPath(id));
  main.querySelector("h1")?.replaceChildren(status.study.name ?? id);
  main.querySelector("h1 + p")?.replaceChildren(standfirst(status));
  return status;
}

/** @param {HTMLElement} main @param {AbortSignal} signal @param {string} id @param {string} tab @returns {Promise<Status>} */
export async function openStudy(main, signal, id, tab) {
  /** @type {Status} */
  const status = await json(studyPath(id), { signal });
  if (tab) demand(status, TABS.find(([path]) => path === tab)?.[2] ?? []);
  document.title = `${status.study.name ?? id} · Countermatch`;
  fill(
    main,
    h("h1", {}, status.study.name ?? id),
    soft(standfirst(status)),
    h(
      "nav",
      { class: "tabs", "aria-label": "Study" },
      TABS.filter(([, , roles]) => may(status, roles)).map(([path, label]) =>
        h("a", { href: `#${studyPath(id)}${path}`, "aria-current": path === tab ? "page" : undefined }, label),
      ),
    ),
  );
  return status;
}

/** A part of a page that is drawn again when the status changes, and only then, so that focus stays put. @param {Status} first @param {AbortSignal} signal @param {(status: Status) => Child[]} draw */
export function live(first, signal, draw) {
  const content = h("div", {}, draw(first));
  const trouble = outcome();
  (async () => {
    for (let last = JSON.stringify(first); !signal.aborted; await pause(1500)) {
      try {
        const status = await json(studyPath(first.id), { signal });
        if (JSON.stringify(status) !== last) fill(content, draw(status));
        last = JSON.stringify(status);
        fill(trouble);
      } catch (error) {
        if (!trouble.hasChildNodes())
          fill(trouble, notice(`These figures may be out of date. ${/** @type {Error} */ (error).message}`, "failed"));
      }
    }
  })();
  return h("div", {}, trouble, content);
}

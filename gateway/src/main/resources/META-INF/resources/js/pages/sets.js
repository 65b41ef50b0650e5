import { call, json, newest, studyPath } from "../api.js";
import { h, section, soft } from "../dom.js";
import { save } from "../files.js";
import { shown, spaced } from "../format.js";
import { attempt, field, form, outcome } from "../forms.js";
import { openStudy } from "../study.js";
import { table } from "../table.js";

const PAGE = 20;

/** @param {string} id @param {"set" | "person"} filter @param {string} value @param {AbortSignal} signal */
async function changes(id, filter, value, signal) {
  /** @type {Change[]} */
  const all = await newest(`${studyPath(id)}/changes?${filter}=${encodeURIComponent(value)}&`, "changes", signal);
  const counts = (/** @type {Change} */ change) =>
    Object.entries(change.atRisk)
      .map(([stratum, n]) => `${stratum}: ${n}`)
      .join(", ");
  return all.length === 0
    ? soft("Nobody with this id has been in a set.")
    : table(
        ["Revision", "Upload", "Set", "Person", "Change", "Why"],
        all.map((each) => [
          each.revision,
          each.upload,
          each.set,
          each.person,
          each.kind,
          spaced(each.cause) + (counts(each) && ` (${counts(each)})`),
        ]),
        { file: `${id}-changes-${value}`, prose: true },
      );
}

/** @param {Status} status @param {ListedSet} set @param {AbortSignal} signal */
function setView({ id, study }, set, signal) {
  const variables = Object.keys(study.variables ?? {});
  const body = h("div");
  const ontoggle = () =>
    body.hasChildNodes() ||
    attempt(body, "Loading", async () => [
      table(
        ["Person", "Role", "Stratum", "At risk", "Sampled", "Weight", ...variables],
        set.members.map((row) => [
          row.id,
          row.case ? "case" : "control",
          row.stratum,
          row.atRisk,
          row.sampled,
          row.weight,
          ...variables.map((name) => row[name]),
        ]),
        { file: `${id}-set-${set.set}` },
      ),
      await changes(id, "set", set.set, signal),
    ]);
  const facts = [
    set.time !== null && `time ${shown(set.time)}`,
    `${set.members.length} members`,
    set.open && "waits for the worklist",
    `last changed in revision ${set.revision}`,
  ];
  return h(
    "details",
    { ontoggle },
    h("summary", {}, h("strong", {}, set.set), h("span", { class: "soft" }, ` · ${facts.filter(Boolean).join(" · ")}`)),
    body,
  );
}

/** @type {Page} */
export async function sets(main, signal, id) {
  const status = await openStudy(main, signal, id, "/sets");
  const list = h("div", { tabindex: -1 });
  const answer = outcome();
  /** @param {number} offset @returns {Promise<void>} */
  const turn = (offset) =>
    attempt(list, "Loading", async () => {
      /** @type {{total: number, next: Maybe, sets: ListedSet[]}} */
      const page = await json(`${studyPath(id)}/sets?limit=${PAGE}&offset=${offset}`, { signal });
      if (page.total === 0)
        return soft("There is no set yet. One is drawn for each case, once the data is complete for it.");
      /** @param {string} label @param {number} to @param {boolean} disabled */
      const step = (label, to, disabled) =>
        h("button", { class: "quiet", disabled, onclick: () => turn(to).then(() => list.focus()) }, label);
      const download = () =>
        attempt(
          answer,
          "Fetching",
          async () =>
            void save(`${id}-sets.csv`, await (await call(`${studyPath(id)}/sets`, { accept: "text/csv" })).blob()),
        );
      return [
        ...page.sets.map((set) => setView(status, set, signal)),
        h(
          "div",
          { class: "actions" },
          step("Previous", offset - PAGE, offset === 0),
          step("Next", offset + PAGE, page.next === null),
          h(
            "span",
            { class: "soft" },
            `${shown(offset + 1)} to ${shown(offset + page.sets.length)} of ${shown(page.total)}`,
          ),
          h("button", { onclick: download }, "Download all as CSV"),
        ),
      ];
    });
  main.append(
    section(
      "Why is someone in a set?",
      form(
        (values) =>
          attempt(answer, "Looking", () => changes(id, "person", String(values.get("person")).trim(), signal)),
        h(
          "div",
          { class: "fields" },
          field("Person's id", h("input", { name: "person", required: true })),
          h("div", {}, h("button", { class: "quiet" }, "Look up")),
        ),
      ),
      answer,
    ),
    section("Sampled sets", list),
  );
  await turn(0);
}

/** The sampled sets, and why someone is in one. */
import { ApiError, call, json, newest, studyPath } from "../api.js";
import { h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { count, shown, spaced } from "../format.js";
import { actions, attempt, field, fields, form, outcome } from "../forms.js";
import { stratumName, whyMember } from "../membership.js";
import { openStudy } from "../study.js";
import { table } from "../table.js";

const PAGE = 20;

/** @typedef {{total: number, next: Maybe, sets: ListedSet[]}} SetsPage */

/** @param {string} id the study's @param {string} set */
const setLink = (id, set) => h("a", { href: `#${studyPath(id)}/sets?set=${encodeURIComponent(set)}` }, `Set ${set}`);

/** Null if there are none. @param {Status} status @param {"set" | "person"} filter @param {string} value @param {AbortSignal} signal */
async function changes({ id, study }, filter, value, signal) {
  /** @type {Change[]} */
  const all = await newest(`${studyPath(id)}/changes?${filter}=${encodeURIComponent(value)}&`, "changes", signal);
  const counts = (/** @type {Change} */ change) =>
    Object.entries(change.atRisk)
      .map(([stratum, n]) => `${stratumName(study.design, stratum)}: ${shown(n)}`)
      .join(", ");
  if (all.length === 0) return null;
  return table(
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

/** @param {Status} status @param {ListedSet} set @param {AbortSignal} signal @param {boolean} open */
function setView(status, set, signal, open) {
  const { id, study } = status;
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
          stratumName(study.design, row.stratum),
          row.atRisk,
          row.sampled,
          row.weight,
          ...variables.map((name) => row[name]),
        ]),
        { file: `${id}-set-${set.set}` },
      ),
      await changes(status, "set", set.set, signal),
    ]);
  const facts = [
    set.time !== null && `time ${shown(set.time)}`,
    count(set.members.length, "member"),
    set.open && "waits for the worklist",
    `last changed in revision ${set.revision}`,
  ];
  return h(
    "details",
    { ontoggle, open },
    h("summary", {}, h("strong", {}, set.set), h("span", { class: "soft" }, ` · ${facts.filter(Boolean).join(" · ")}`)),
    body,
  );
}

/** Why someone is in no set. @param {string} id the study's @param {string} person @param {boolean} wasMember */
async function whyNot(id, person, wasMember) {
  try {
    const { inCohort } = await json(`${studyPath(id)}/people?id=${encodeURIComponent(person)}`);
    if (!inCohort)
      return notice(
        `The study knows ${person}, but they are not in the cohort: they were retracted, were never enrolled, or do not meet its rules.`,
      );
    return notice(
      `${person} is in the cohort, ${wasMember ? "but no longer in any set" : "and has never been in a set"}.`,
      "done",
    );
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
    return notice(`The study has nobody with the id ${person}. Check its spelling, and any leading zeros.`, "failed");
  }
}

/** An id may be a person's, a set's, or both, since a set is named after its case. @param {Status} status @param {string} wanted @param {AbortSignal} signal */
async function lookUp(status, wanted, signal) {
  const { id, study } = status;
  /** @param {string} filter @returns {Promise<SetsPage>} */
  const find = (filter) =>
    json(`${studyPath(id)}/sets?limit=${PAGE}&${filter}=${encodeURIComponent(wanted)}`, { signal });
  const [own, named, past] = await Promise.all([
    find("person"),
    find("set"),
    changes(status, "person", wanted, signal),
  ]);
  if (own.total === 0 && named.total > 0) return setView(status, named.sets[0], signal, true);
  return [
    ...own.sets.map((set) => h("p", {}, setLink(id, set.set), ": ", whyMember(study.design, set, wanted))),
    own.next !== null && soft(`These are the first ${PAGE} of ${shown(own.total)} sets.`),
    own.total === 0 && (await whyNot(id, wanted, past !== null)),
    past,
  ];
}

/** @type {Page} */
export async function sets(main, signal, id) {
  const status = await openStudy(main, signal, id, "/sets");
  const linked = new URLSearchParams(location.hash.split("?")[1]).get("set");
  const list = h("div", { tabindex: -1 });
  const answer = outcome();
  const download = () =>
    attempt(
      answer,
      "Fetching",
      async () =>
        void save(`${id}-sets.csv`, await (await call(`${studyPath(id)}/sets`, { accept: "text/csv" })).blob()),
    );
  /** @param {number} offset @returns {Promise<void>} */
  const turn = (offset) =>
    attempt(list, "Loading", async () => {
      const only = linked === null ? "" : `&set=${encodeURIComponent(linked)}`;
      /** @type {SetsPage} */
      const page = await json(`${studyPath(id)}/sets?limit=${PAGE}&offset=${offset}${only}`, { signal });
      const views = page.sets.map((set) => setView(status, set, signal, linked !== null));
      if (linked !== null)
        return [
          ...views,
          page.total === 0 && soft(`There is no set ${linked} now.`),
          actions(h("a", { href: `#${studyPath(id)}/sets` }, "See all sets")),
        ];
      if (page.total === 0)
        return soft("There is no set yet. One is drawn for each case, once the data is complete for it.");
      /** @param {string} label @param {number} to @param {boolean} disabled */
      const step = (label, to, disabled) =>
        h("button", { class: "quiet", disabled, onclick: () => turn(to).then(() => list.focus()) }, label);
      return [
        ...views,
        actions(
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
        (values) => attempt(answer, "Looking", () => lookUp(status, String(values.get("person")).trim(), signal)),
        fields(
          field("A person's id, or a set's", h("input", { name: "person", required: true })),
          h("div", {}, h("button", { class: "quiet" }, "Look up")),
        ),
      ),
      answer,
    ),
    section(linked === null ? "Sampled sets" : `Set ${linked}`, list),
  );
  await turn(0);
}

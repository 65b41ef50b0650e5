/** What only an admin can do, none of which can be undone: erase people, reopen a study, and delete it. */
import { json, studyPath } from "../api.js";
import { h, notice, section, soft } from "../dom.js";
import { count, shown } from "../format.js";
import { actions, attempt, field, fields, form, outcome } from "../forms.js";
import { openStudy, reread } from "../study.js";
import { question } from "../writes.js";

/** The table of ids that a form names. @param {FormData} values @param {Definition} study */
function idsOf(values, study) {
  const file = values.get("file");
  const typed = String(values.get("ids"))
    .split("\n")
    .map((id) => id.trim())
    .filter(Boolean);
  const chosen = file instanceof File && file.name !== "";
  if (chosen === typed.length > 0) throw new Error("Either type the ids, or choose a file of them.");
  return chosen ? file : JSON.stringify(typed.map((id) => ({ [study.columns?.id ?? "id"]: id })));
}

/** @param {Status} status */
function erasing({ id, study }) {
  const result = outcome();
  /** @param {string} route @param {BodyInit} body @returns {Promise<{revision: number, changes: Record<string, number>}>} */
  const send = (route, body) => json(`${studyPath(id)}/${route}`, { method: "POST", body });
  /** @param {BodyInit} ids */
  async function erase(ids) {
    const { erased, unknown } = (await send("erasures?dryRun=true", ids)).changes;
    const others =
      unknown === 0 ? "" : ` ${count(unknown, "id is", "ids are")} not in the study, and would only be barred.`;
    return question(
      result,
      `This erases ${count(erased, "person", "people")} for good.${others}`,
      "Erase them",
      async () => {
        const { revision, changes } = await send("erasures?confirm=true", ids);
        return [
          notice(`Erased ${count(changes.erased, "person", "people")}. The study is at revision ${revision}.`, "done"),
        ];
      },
    );
  }
  /** @param {BodyInit} ids */
  async function lift(ids) {
    const { lifted } = (await send("erasures/lift", ids)).changes;
    return notice(`${count(lifted, "id")} may be enrolled again. Their earlier data does not come back.`, "done");
  }
  return section(
    "Erase people",
    soft(
      "Erase someone who has withdrawn their consent. Their data goes from the study, its history, its exports and the batch keys, and later extracts are read without them. Their places in sets are filled anew.",
    ),
    soft(
      "A retraction, under Data, is for mistakes. It keeps the person's data and can be reverted, and the next extract that has them brings them back.",
    ),
    form(
      (values, button) => attempt(result, "Checking", () => (button === "lift" ? lift : erase)(idsOf(values, study))),
      fields(
        field("Ids, one to a line", h("textarea", { name: "ids", rows: 3 }), true),
        field("Or a table of ids", h("input", { type: "file", name: "file" }), true),
      ),
      actions(
        h("button", {}, "Preview the erasure"),
        h("button", { value: "lift", class: "quiet" }, "Let these ids be enrolled again"),
      ),
    ),
    result,
  );
}

/** @param {HTMLElement} main @param {Status} status */
function reopening(main, { id, study }) {
  const result = outcome();
  /** @param {FormData} values */
  async function cost(values) {
    const send = (/** @type {string} */ terms) =>
      json(`${studyPath(id)}/reopen${terms}`, { method: "POST", body: values.get("definition") });
    const { measuredControls, measuredControlsLost, valuesLost, warnings } = await send("");
    const costs = `${shown(measuredControlsLost)} of ${count(measuredControls, "measured control")} would leave the sample, and ${count(valuesLost, "person", "people")} would lose values.`;
    return question(result, [costs, ...warnings].join(" "), "Reopen it", async () => {
      const done = await send("?confirm=true");
      await reread(main, id);
      return [
        notice(`Reopened as revision ${done.revision}.`, "done"),
        ...done.warnings.map((/** @type {string} */ each) => notice(each)),
      ];
    });
  }
  return section(
    "Reopen the study",
    soft(
      "The first case locks the seed, the design and how the data is read, such as the codes that mean a case. Correct the study file here, and see what that costs before it is applied.",
    ),
    form(
      (values) => attempt(result, "Working out the cost", () => cost(values)),
      field(
        "The study file, as JSON or YAML",
        h("textarea", { name: "definition", rows: 12, spellcheck: "false" }, JSON.stringify(study, null, 2)),
      ),
      actions(h("button", {}, "Preview the reopening")),
    ),
    result,
  );
}

/** @param {Status} status */
function deleting({ id }) {
  const result = outcome();
  /** @param {FormData} values */
  async function remove(values) {
    if (String(values.get("deleted")).trim() !== id) throw new Error(`To delete the study, type its id: ${id}.`);
    await json(studyPath(id), { method: "DELETE" });
    location.hash = "/";
    return null;
  }
  return section(
    "Delete the study",
    soft(
      "Its people, sets, batches, estimates and history all go, and its id is free again. To keep a copy, export it first under Data.",
    ),
    form(
      (values) => attempt(result, "Deleting", () => remove(values)),
      fields(
        field("Type the study's id", h("input", { name: "deleted", required: true, autocomplete: "off" })),
        h("div", {}, h("button", { class: "quiet" }, "Delete it for good")),
      ),
    ),
    result,
  );
}

/** @type {Page} */
export async function admin(main, signal, id) {
  const status = await openStudy(main, signal, id, "/admin");
  main.append(erasing(status), reopening(main, status), deleting(status));
}

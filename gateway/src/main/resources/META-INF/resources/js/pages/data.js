/** The data manager's page: deliveries, how far the data is complete, and the way back. */
import { call, json, newest, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { shown, spaced } from "../format.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { may, openStudy } from "../study.js";
import { table } from "../table.js";
import { question, receiptView, write } from "../writes.js";

const TABLES = ["subjects", "records", "history", "exposures", "retractions", "sets"];
const SHOWN = 100;

/** @type {Page} */
export async function data(main, signal, id) {
  const status = await openStudy(main, signal, id, "/data");
  const path = studyPath(id);
  const [sent, moved, undone, list] = [outcome(), outcome(), outcome(), h("div")];
  /** @param {Child[]} result */
  async function listed(result) {
    /** @type {Revision[]} */
    const revisions = await newest(`${path}/revisions?`, "revisions", signal);
    fill(
      list,
      table(["Revision", "When", "Who", "What", "Counts", "Actions"], revisions.slice(-SHOWN).reverse().map(row), {
        prose: true,
      }),
      revisions.length > SHOWN && soft("For earlier ones, run `countermatch revisions`."),
    );
    return result;
  }
  /** @param {Revision} each */
  const row = ({ revision, time, caller, table, counts }) => [
    revision,
    new Date(time).toLocaleString(),
    caller,
    table,
    Object.entries(counts)
      .map(([name, count]) => `${shown(count)} ${spaced(name)}`)
      .join(", "),
    h(
      "span",
      {},
      revision > (status.firstRevision ?? 1) &&
        !/erasure|rebuild|upgrade|reopen/.test(table) &&
        h("button", { class: "link", onclick: () => revert(revision) }, `Revert ${revision}`),
      " ",
      may(status, ["analyst"]) &&
        h("button", { class: "link", onclick: () => download(revision) }, `Export ${revision}`),
    ),
  ];
  /** @param {number} revision */
  const revert = (revision) =>
    attempt(undone, "Checking", async () => {
      const route = `${path}/revisions/${revision}/revert`;
      const { summary } = await json(`${route}?dryRun=true`, { method: "POST" });
      return question(undone, `Reverting revision ${revision} gives: ${summary}.`, "Revert it", async () =>
        listed(receiptView(await json(route, { method: "POST" }))),
      );
    });
  /** @param {number} revision */
  const download = (revision) =>
    attempt(undone, "Exporting", async () => {
      const zip = await call(`${path}/export?revision=${revision}`, { accept: "application/zip" });
      save(`${id}-${revision}.zip`, await zip.blob());
      return [];
    });
  /** @param {FormData} values @param {string} dryRun */
  const deliver = (values, dryRun) =>
    write(
      sent,
      `${path}/${values.get("table")}?dryRun=${dryRun}&`,
      { method: "POST", body: values.get("file") },
      (receipt) => listed(receiptView(receipt)),
    );
  /** @param {FormData} values */
  const move = (values) =>
    write(
      moved,
      `${path}/complete-through?`,
      { method: "PUT", body: JSON.stringify({ time: values.get("time") }) },
      ({ completeThrough }) => listed([notice(`The data is complete through ${completeThrough}.`, "done")]),
    );
  await listed([]);
  const sections = [
    may(status, ["registry"]) &&
      section(
        "Deliver a table",
        form(
          deliver,
          h(
            "div",
            { class: "fields" },
            field("Table", select("table", [...TABLES, ...(status.panels ?? []).map((name) => `panels/${name}`)])),
            field("File", h("input", { type: "file", name: "file", required: true }), true),
          ),
          h(
            "div",
            { class: "actions" },
            h("button", { value: "false" }, "Upload"),
            h("button", { value: "true", class: "quiet" }, "Preview"),
          ),
        ),
        sent,
      ),
    may(status, ["registry"]) &&
      section(
        "Complete through",
        soft("Later cases wait. Move this once a delivery is whole."),
        form(
          move,
          h(
            "div",
            { class: "fields" },
            field(
              "A date, or a time",
              h("input", { name: "time", required: true, value: status.completeThrough ?? "" }),
            ),
            h("div", {}, h("button", {}, "Move it")),
          ),
        ),
        moved,
      ),
    section("Revisions", undone, list),
  ];
  main.append(h("div", {}, sections));
}

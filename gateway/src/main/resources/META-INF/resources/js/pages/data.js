/** The data manager's page: deliveries, how far the data is complete, and undoing a revision. */
import { call, json, newest, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { shown, spaced } from "../format.js";
import { attempt, field, form, outcome } from "../forms.js";
import { may, reverter } from "../roles.js";
import { openStudy, reread } from "../study.js";
import { table } from "../table.js";
import { question, receiptView, write } from "../writes.js";
import { tableForm } from "./tables.js";

const SHOWN = 100;

/** @type {Page} */
export async function data(main, signal, id) {
  const status = await openStudy(main, signal, id, "/data");
  const path = studyPath(id);
  const through = h("input", { name: "time", required: true, value: status.completeThrough ?? "" });
  const [moved, undone, list] = [outcome(), outcome(), h("div")];
  /** @param {Child[]} result */
  async function listed(result) {
    /** @type {Revision[]} */
    const revisions = await newest(`${path}/revisions?`, "revisions", signal);
    fill(
      list,
      table(["Revision", "What", "Counts", "When", "Who"], revisions.slice(-SHOWN).reverse().map(row), {
        prose: true,
      }),
      revisions.length > SHOWN && soft("For earlier ones, run `countermatch revisions`."),
    );
    return result;
  }
  /** @param {Child[]} result */
  async function changed(result) {
    through.value = String((await reread(main, id)).completeThrough ?? "");
    return listed(result);
  }
  /** The buttons come first, where a phone shows them. @param {Revision} each */
  function row(each) {
    const { revision, time, caller, table, counts, undoes } = each;
    const role = reverter(each, status.firstRevision ?? 1);
    return [
      h(
        "div",
        { class: "stacked" },
        String(revision),
        role &&
          may(status, [role]) &&
          h("button", { class: "link", onclick: () => revert(revision) }, `Revert ${revision}`),
        may(status, ["analyst"]) &&
          h("button", { class: "link", onclick: () => download(revision) }, `Export ${revision}`),
      ),
      undoes === undefined ? table : `undid revision ${undoes}`,
      Object.entries(counts)
        .filter(([, count]) => count > 0)
        .map(([name, count]) => `${spaced(name)}: ${shown(count)}`)
        .join(", "),
      new Date(time).toLocaleString(),
      caller,
    ];
  }
  /** @param {number} revision */
  const revert = (revision) =>
    attempt(undone, "Checking", async () => {
      const route = `${path}/revisions/${revision}/revert`;
      const { summary } = await json(`${route}?dryRun=true`, { method: "POST" });
      return question(undone, `Reverting revision ${revision} gives: ${summary}.`, "Revert it", async () =>
        changed(receiptView(await json(route, { method: "POST" }))),
      );
    }).then(() => undone.scrollIntoView({ block: "nearest" }));
  /** @param {number} revision */
  const download = (revision) =>
    attempt(undone, "Exporting", async () => {
      const zip = await call(`${path}/export?revision=${revision}`, { accept: "application/zip" });
      save(`${id}-${revision}.zip`, await zip.blob());
      return [];
    });

  /** @param {FormData} values */
  const move = (values) =>
    write(
      moved,
      `${path}/complete-through?`,
      { method: "PUT", body: JSON.stringify({ time: values.get("time") }) },
      ({ completeThrough }) => changed([notice(`The data is complete through ${completeThrough}.`, "done")]),
    );
  await listed([]);
  const sections = [
    may(status, ["registry"]) &&
      section(
        "Deliver a table",
        tableForm(
          id,
          status.tables.filter((name) => !/measur/.test(name)),
          () => changed([]),
        ),
      ),
    may(status, ["registry"]) &&
      section(
        "Complete through",
        soft("Later cases wait. Move this once a delivery is whole."),
        form(
          move,
          h("div", { class: "fields" }, field("A date, or a time", through), h("div", {}, h("button", {}, "Move it"))),
        ),
        moved,
      ),
    section("Revisions", undone, list),
  ];
  main.append(h("div", {}, sections));
}

/** Blind batches: the assay lab's codes and results, and for the biobank the way to issue and fill them. */
import { call, json, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { count, shown } from "../format.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { may } from "../roles.js";
import { openStudy } from "../study.js";
import { table } from "../table.js";
import { receiptView, write } from "../writes.js";

/** @type {Page} */
export async function batches(main, signal, id) {
  const status = await openStudy(main, signal, id, "/batches");
  const path = studyPath(id);
  const knowsIds = may(status, ["lab", "analyst"]);
  const [issued, sent, list] = [outcome(), outcome(), h("div")];
  /** @param {Batch} batch */
  const row = ({ batch, issued, codes, answered }) => {
    const csv = new Blob([`position,code\n${codes.map((code, i) => `${i + 1},${code}\n`).join("")}`]);
    const button = h("button", { class: "link", onclick: () => save(`${id}-batch-${batch}.csv`, csv) }, "Save codes");
    return [batch, new Date(issued).toLocaleDateString(), codes.length, answered, button];
  };
  /** @param {Child[]} result */
  async function listed(result) {
    /** @type {{batches: Batch[]}} */
    const { batches } = await json(`${path}/batches`, { signal });
    /** @type {BatchQuality | false | null} */
    const quality =
      knowsIds && batches.length > 0 && (await json(`${path}/batches/quality`, { signal }).catch(() => null));
    fill(
      list,
      batches.length === 0
        ? soft("No batch has been issued yet.")
        : table(["Batch", "Issued", "Specimens", "Answered", "List"], batches.map(row).reverse()),
      quality === null && notice("The sets could not be read, so it is not known how many span batches."),
      quality && soft(`Sets with members in more than one batch: ${shown(quality.setsSpanningBatches)}.`),
      quality && quality.waiting > 0 && soft(`People who are in no batch yet: ${shown(quality.waiting)}.`),
      Object.entries(quality ? quality.variation : {}).map(([name, { coefficient, pairs }]) =>
        soft(
          `The coefficient of variation of ${name} is ${(100 * coefficient).toFixed(1)}%, from ${count(pairs, "pair")}.`,
        ),
      ),
    );
    return result;
  }
  /** @param {FormData} _ @param {string} last */
  const issue = (_, last) =>
    attempt(issued, "Issuing", async () => {
      const { batches } = await json(`${path}/batches?last=${last}`, { method: "POST" });
      return listed([
        batches.length > 0 ? notice(`Batches issued: ${batches.length}.`, "done") : soft("Too few sets are waiting."),
      ]);
    });
  const key = () =>
    attempt(issued, "Fetching", async () => {
      save(`${id}-key.csv`, await (await call(`${path}/batches/key`, { accept: "text/csv" })).blob());
      return [];
    });
  const kind = select("results", [
    ...(status.panels ?? []).map(
      (name) => /** @type {[string, string]} */ ([`panels/${name}/results`, `the panel ${name}`]),
    ),
    ["results", "single values"],
  ]);
  /** @param {FormData} values @param {string} button */
  const upload = (values, button) =>
    write(
      sent,
      button === "withdraw" ? `${path}/results/withdraw?` : `${path}/${kind.value}?dryRun=${button === "preview"}&`,
      { method: "POST", body: values.get("file") },
      (receipt) =>
        listed(
          button === "withdraw"
            ? [notice(`Codes that are owed again: ${shown(receipt.rows)}.`, "done")]
            : receiptView(receipt),
        ),
    );

  await listed([]);
  const sections = [
    section("Batches", list),
    may(status, ["assay", "lab"]) &&
      section(
        "Send results",
        soft("Add a column for each variable to a batch's codes. A value below detection may be written as <0.05."),
        soft(
          "If a specimen is missing or cannot be used, leave its cells empty and tell the biobank its code. They mark the person under Lab.",
        ),
        form(
          upload,
          h(
            "div",
            { class: "fields" },
            status.panels && field("The file has", kind),
            field("File", h("input", { type: "file", name: "file", required: true }), true),
          ),
          h(
            "div",
            { class: "actions" },
            h("button", {}, "Send"),
            h("button", { value: "preview", class: "quiet" }, "Preview"),
            h("button", { value: "withdraw", class: "quiet" }, "Withdraw these codes"),
          ),
        ),
        sent,
      ),
    knowsIds &&
      section(
        "For the biobank",
        form(
          issue,
          h(
            "div",
            { class: "actions" },
            h("button", { value: "false" }, "Issue the next batches"),
            h("button", { value: "true", class: "quiet" }, "Issue all that is left"),
            h("button", { type: "button", class: "quiet", onclick: key }, "Download codes and ids"),
          ),
        ),
        issued,
      ),
  ];
  main.append(h("div", {}, sections));
}

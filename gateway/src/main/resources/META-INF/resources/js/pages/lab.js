import { call, studyPath } from "../api.js";
import { h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { shown } from "../format.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { live, may, openStudy } from "../study.js";
import { table } from "../table.js";
import { receiptView, write } from "../writes.js";
import { unmeasurable } from "./unmeasurable.js";

const TABLES = ["measurements", "unmeasurable", "history", "exposures", "subjects", "records", "retractions"];

/** @param {string} what */
const unknown = (what) => notice(`The sampler has not answered, so it is not known ${what}.`);

/** @param {Status} status */
function response({ id, counts, response }) {
  if (counts.sets === undefined) return [unknown("who has been measured")];
  const rows = response.map((each) => [
    each.stratum,
    each.members,
    each.measured,
    each.unmeasurable,
    `${Math.floor((100 * each.measured) / each.members)}%`,
  ]);
  return [
    rows.length === 0
      ? soft("There is no set yet.")
      : table(["Stratum", "Members", "Measured", "Impossible", "Response"], rows, { file: `${id}-response` }),
  ];
}

/** @param {Status} status */
function remaining({ counts, revision, sampledRevision }) {
  if (counts.toMeasure === undefined) return [unknown("who is waiting to be measured")];
  if (counts.toMeasure > 0) return [h("p", {}, `${shown(counts.toMeasure)} people are still to be measured.`)];
  const current = sampledRevision === revision;
  return [h("p", {}, current ? "Nobody is waiting to be measured." : "The latest data has not been sampled yet.")];
}

/** @type {Page} */
export async function lab(main, signal, id) {
  const status = await openStudy(main, signal, id, "/lab");
  const fetched = outcome();
  const sent = outcome();
  const marks = await unmeasurable(status, signal);
  const download = () =>
    attempt(
      fetched,
      "Fetching",
      async () =>
        void save(`${id}-worklist.csv`, await (await call(`${studyPath(id)}/worklist`, { accept: "text/csv" })).blob()),
    );
  /** @param {FormData} values @param {string} dryRun */
  const upload = (values, dryRun) =>
    write(
      sent,
      `${studyPath(id)}/${values.get("table")}?dryRun=${dryRun}&`,
      { method: "POST", body: values.get("file") },
      async (receipt) => {
        await marks.refresh();
        return receiptView(receipt);
      },
    );
  const sections = [
    may(status, ["lab", "analyst"]) &&
      section(
        "Worklist",
        live(status, signal, remaining),
        soft(
          'It names people by id; for a blind assay, use batches. Add a column "value" and send it back, or send a column for each variable.',
        ),
        h("button", { onclick: download }, "Download the worklist"),
        fetched,
      ),
    may(status, ["lab", "registry"]) &&
      section(
        "Upload results",
        form(
          upload,
          h(
            "div",
            { class: "fields" },
            field("Table", select("table", [...TABLES, ...(status.panels ?? []).map((name) => `panels/${name}`)])),
            field(
              "File: CSV, JSON, xlsx, SAS, Stata, SPSS or Parquet",
              h("input", { type: "file", name: "file", required: true }),
              true,
            ),
          ),
          h(
            "div",
            { class: "actions" },
            h("button", { value: "false" }, "Upload"),
            h("button", { value: "true", class: "quiet" }, "Only check it"),
          ),
        ),
        sent,
      ),
    marks.section,
    may(status, ["analyst", "registry"]) &&
      section(
        "Response by stratum",
        soft("The estimates assume that, within a stratum, being measured does not depend on the value."),
        live(status, signal, response),
      ),
  ];
  main.append(h("div", {}, sections));
}

/** The form by which a table is previewed and uploaded. */
import { studyPath } from "../api.js";
import { h, soft } from "../dom.js";
import { actions, field, fields, form, outcome, select } from "../forms.js";
import { receiptView, write } from "../writes.js";

/** @type {Record<string, string>} */
const PURPOSES = {
  subjects: "A row for each person, with their follow-up. It replaces that person's earlier row.",
  records: "Coded records: id, date and code.",
  measurements: "An id, and a column for each costly variable.",
  history: "Values that change over time. Send all of a person's rows, since they replace the earlier ones.",
  exposures: "Periods of exposure. Send all of a person's rows, since they replace the earlier ones.",
  unmeasurable: "The ids of people who cannot be measured, and perhaps a reason.",
  retractions:
    "The ids of people who leave the cohort. Their data stays in the history, and a later extract brings them back. To remove someone for good, an admin erases them.",
  sets: "Sets that another program drew, to be adopted: set, id and case.",
  panels: "A lab's table of analytes, by person's id.",
};

/** @param {string} id the study's @param {string[]} tables @param {() => Promise<unknown>} refresh */
export function tableForm(id, tables, refresh) {
  const sent = outcome();
  const which = select("table", tables);
  const purpose = soft("");
  const explain = () => (purpose.textContent = PURPOSES[which.value.split("/")[0]]);
  which.addEventListener("change", explain);
  explain();
  /** @param {FormData} values @param {string} dryRun */
  const send = (values, dryRun) =>
    write(
      sent,
      `${studyPath(id)}/${which.value}?dryRun=${dryRun}&`,
      { method: "POST", body: values.get("file") },
      async (receipt) => {
        await refresh();
        return receiptView(receipt);
      },
    );
  return [
    form(
      send,
      fields(
        field("Table", which),
        field(
          "File: CSV, JSON, xlsx, SAS, Stata, SPSS or Parquet",
          h("input", { type: "file", name: "file", required: true }),
          true,
        ),
      ),
      purpose,
      actions(h("button", { value: "false" }, "Upload"), h("button", { value: "true", class: "quiet" }, "Preview")),
    ),
    sent,
  ];
}

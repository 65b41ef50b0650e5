/** The Lab page's list of those who are marked as impossible to measure, and the way to lift a mark. */
import { call, json, studyPath } from "../api.js";
import { fill, h, section, soft } from "../dom.js";
import { save } from "../files.js";
import { count, shown } from "../format.js";
import { attempt, field, fields, form, outcome } from "../forms.js";
import { may } from "../roles.js";
import { table } from "../table.js";
import { question, receiptView, write } from "../writes.js";

const SHOWN = 100;

/** @typedef {{id: string, variable: string, reason: string}} Mark */

/** @param {Status} status @param {AbortSignal} signal */
export async function unmeasurable(status, signal) {
  const path = `${studyPath(status.id)}/unmeasurable`;
  const mayLift = may(status, ["lab", "registry"]);
  const [list, result] = [h("div"), outcome()];

  const all = async () => (await call(path, { accept: "text/csv" })).blob();
  const download = () =>
    attempt(result, "Fetching", async () => void save(`${status.id}-unmeasurable.csv`, await all()));
  /** @param {BodyInit} marks */
  async function lift(marks) {
    const receipt = await json(`${path}/lift`, { method: "POST", body: marks });
    await refresh();
    return receiptView(receipt);
  }
  /** @param {number} total */
  const liftAll = (total) =>
    fill(
      result,
      question(result, `This lifts ${count(total, "mark")}.`, "Lift them", async () => lift(await all())),
    );
  /** @param {Mark} mark */
  const row = (mark) => [
    mark.id,
    mark.variable || "all",
    mark.reason,
    mayLift
      ? h(
          "button",
          { class: "link", onclick: () => attempt(result, "Lifting", () => lift(JSON.stringify([mark]))) },
          "Lift",
        )
      : "",
  ];

  async function refresh() {
    /** @type {{total: number, unmeasurable: Mark[]}} */
    const { total, unmeasurable } = await json(`${path}?limit=${SHOWN}`, { signal });
    if (total === 0) return fill(list, soft("Nobody is marked."));
    return fill(
      list,
      table(["Person", "Variable", "Reason", "Action"], unmeasurable.map(row), { prose: true }),
      total > SHOWN && soft(`These are the first ${SHOWN} of ${shown(total)} marks.`),
      h(
        "div",
        { class: "actions" },
        h("button", { class: "quiet", onclick: download }, "Download the marks"),
        mayLift && h("button", { class: "quiet", onclick: () => liftAll(total) }, "Lift all marks"),
      ),
    );
  }

  /** @param {FormData} values */
  const mark = (values) =>
    write(
      result,
      `${path}?`,
      {
        method: "POST",
        body: JSON.stringify([{ id: String(values.get("missing-id")).trim(), reason: values.get("reason") }]),
      },
      async (receipt) => {
        await refresh();
        return receiptView(receipt);
      },
    );

  await refresh();
  const report = [
    soft(
      "If a specimen is missing or cannot be used, mark the person here, and they leave the worklist. For many, upload their ids as the table unmeasurable.",
    ),
    form(
      mark,
      fields(
        field("Person's id", h("input", { name: "missing-id", required: true })),
        field("Reason", h("input", { name: "reason", placeholder: "no specimen" })),
        h("div", {}, h("button", { class: "quiet" }, "Report as missing")),
      ),
    ),
  ];
  return { refresh, section: section("Impossible to measure", mayLift && report, result, list) };
}

/** The Lab page's list of those who are marked as impossible to measure, and the way to lift a mark. */
import { call, json, studyPath } from "../api.js";
import { fill, h, section, soft } from "../dom.js";
import { save } from "../files.js";
import { shown } from "../format.js";
import { attempt, outcome } from "../forms.js";
import { may } from "../study.js";
import { table } from "../table.js";
import { question, receiptView } from "../writes.js";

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
      question(result, `This lifts all ${shown(total)} marks.`, "Lift them", async () => lift(await all())),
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

  await refresh();
  return { refresh, section: section("Impossible to measure", result, list) };
}

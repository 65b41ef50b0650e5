import { call, studyPath } from "../api.js";
import { h, notice, section, soft } from "../dom.js";
import { save } from "../files.js";
import { count } from "../format.js";
import { attempt, outcome } from "../forms.js";
import { may } from "../roles.js";
import { live, openStudy } from "../study.js";
import { table } from "../table.js";
import { tableForm } from "./tables.js";
import { unmeasurable } from "./unmeasurable.js";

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
  if (counts.toMeasure > 0)
    return [h("p", {}, `${count(counts.toMeasure, "person is", "people are")} still to be measured.`)];
  const current = sampledRevision === revision;
  return [h("p", {}, current ? "Nobody is waiting to be measured." : "The latest data has not been sampled yet.")];
}

/** @type {Page} */
export async function lab(main, signal, id) {
  const status = await openStudy(main, signal, id, "/lab");
  const fetched = outcome();

  const marks = await unmeasurable(status, signal);
  const download = () =>
    attempt(
      fetched,
      "Fetching",
      async () =>
        void save(`${id}-worklist.csv`, await (await call(`${studyPath(id)}/worklist`, { accept: "text/csv" })).blob()),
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
        tableForm(
          id,
          status.tables.filter((name) => !/^(subjects|records|retractions|sets)$/.test(name)),
          marks.refresh,
        ),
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

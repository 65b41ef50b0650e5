import { follow, json, studyPath } from "../api.js";
import { fill, h, notice, soft } from "../dom.js";
import { estimateView } from "../estimate.js";
import { modelOf } from "../family.js";
import { shown } from "../format.js";
import { outcome } from "../forms.js";
import { may } from "../roles.js";
import { drawsSets, home, live, openStudy } from "../study.js";
import { table } from "../table.js";

/** @param {string} label @param {Child} value @param {...Child} notes */
const tile = (label, value, ...notes) =>
  h("div", {}, h("dt", {}, label), h("dd", {}, shown(value), h("small", {}, notes)));

/** @param {Status} status */
function glance({ id, study, counts, flow, revision, sampledRevision, fittedRevision, warnings }) {
  const measured = counts.measured ?? 0;
  const wanted = measured + (counts.toMeasure ?? 0);
  const behind =
    fittedRevision === null || sampledRevision === null
      ? "Unknown"
      : revision === fittedRevision
        ? "Caught up"
        : `${revision - fittedRevision} behind`;
  return [
    h(
      "dl",
      { class: "tiles" },
      tile("People", counts.people, `${shown(counts.sampledPeople)} in the sample`),
      tile("Cases", counts.cases, `${shown(counts.waitingCases)} waiting`),
      drawsSets(study) &&
        tile(
          "Sets",
          counts.sets,
          `${shown(counts.shortSets)} short, ${counts.replacedControls === 1 ? "1 control" : `${shown(counts.replacedControls)} controls`} replaced`,
        ),
      tile(
        "Measured",
        counts.measured,
        counts.measured !== undefined &&
          h("progress", { max: Math.max(1, wanted), value: measured, "aria-label": "Measured" }),
        `${shown(counts.toMeasure)} to go`,
      ),
      tile(
        "Pipeline",
        behind,
        `Revision ${revision}, sampled ${shown(sampledRevision)}, fitted ${shown(fittedRevision)}`,
      ),
    ),
    flow.length > 0 &&
      table(
        ["From the observed people to the cohort", "Removed", "Remaining"],
        flow.map((step) => [step.description, step.removed, step.remaining]),
        { file: `${id}-flow` },
      ),
    ...warnings.map((warning) => notice(warning)),
    counts.people === 0 &&
      !flow[0]?.remaining &&
      notice("Nobody is enrolled yet. Someone with the role registry uploads the subjects, under Data."),
  ];
}

/** @type {Page} */
export async function overview(main, signal, id) {
  const status = await openStudy(main, signal, id, "");
  if (!may(status, ["analyst", "viewer", "registry"])) return location.replace(home(status));
  const connection = outcome();
  const models = h(
    "div",
    {},
    soft(
      status.study.models
        ? "Waiting for the first fit…"
        : "The study has no model. An analyst can add one under Models.",
    ),
  );
  if (may(status, ["analyst", "registry"])) main.append(live(status, signal, glance));
  if (!may(status, ["analyst", "viewer"])) return main.append(soft("Your role does not see the estimates."));
  main.append(connection, models);
  /** @type {Map<string, {estimate: Estimate, history: TrendPoint[]}>} */
  const latest = new Map();
  const draw = () =>
    fill(
      models,
      [...latest.keys()].sort().flatMap((name) => {
        const model = latest.get(name);
        const all = [...latest.values()].map((each) => each.estimate);
        return model && modelOf(model.estimate) === name
          ? [estimateView(status, model.estimate, model.history, all)]
          : [];
      }),
    );
  /** @param {Estimate} estimate */
  async function show(estimate) {
    const known = latest.get(estimate.model);
    // A replica that has only just started replays older estimates first.
    if (known && known.estimate.revision >= estimate.revision) return;
    const model = { estimate, history: known?.history ?? [] };
    latest.set(estimate.model, model);
    draw();
    // The stream has only what a viewer may see.
    /** @type {Estimate} */
    const whole = await json(`${studyPath(id)}/estimates/${encodeURIComponent(estimate.model)}`, { signal }).catch(
      () => estimate,
    );
    if (whole.revision === estimate.revision) model.estimate = whole;
    if (estimate.details?.family) return draw();
    const after = model.history.at(-1)?.revision ?? 0;
    /** @type {{points: TrendPoint[]}} */
    const { points } = await json(
      `${studyPath(id)}/estimates/${encodeURIComponent(estimate.model)}/trend?after=${after}`,
      {
        signal,
      },
    ).catch(() => ({ points: [] }));
    // Later estimates share the list, and may have filled it meanwhile.
    model.history.push(...points.filter((point) => point.revision > (model.history.at(-1)?.revision ?? 0)));
    draw();
  }
  /** A model may have been removed while the connection was down. */
  async function forgetRemoved() {
    /** @type {Status} */
    const { study } = await json(studyPath(id), { signal });
    if (
      [...latest].filter(([name, { estimate }]) => !study.models?.[modelOf(estimate)] && latest.delete(name)).length > 0
    )
      draw();
  }
  follow(id, signal, {
    connected(up) {
      if (up || !connection.hasChildNodes())
        fill(connection, !up && notice("The live connection was lost. Reconnecting…"));
      if (up) forgetRemoved().catch(() => {});
    },
    estimate: show,
    removed: (model) => latest.delete(model) && draw(),
  });
}

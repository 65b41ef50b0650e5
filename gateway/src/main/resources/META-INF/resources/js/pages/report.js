import { json, studyPath } from "../api.js";
import { h, notice, section, shown, table } from "../dom.js";
import { estimateView } from "../estimate.js";
import { openStudy } from "../study.js";

/** @param {Definition["design"]} design */
function sampling(design) {
  const sizes = [design.perStratum ?? 1].flat().join(", ");
  /** @type {Record<string, string>} */
  const sentences = {
    counterMatching: `Controls were counter-matched on ${design.by}, with ${sizes} from each stratum per case, cases included, and weighted for their sampling${design.firstStage ? `, within a random first stage of ${design.firstStage} controls per case` : ""}.`,
    simple: `For each case, ${design.controls} of the eligible people were drawn at random as controls.`,
    fullCohort: "Everyone eligible was used, with no sampling.",
    caseCohort: `All cases and a ${design.subcohort ? "given" : "random"} subcohort were selected${design.by ? `, within strata of ${design.by}` : ""}.`,
    caseBase: `For each case, ${design.controls} people were drawn from the base whatever their status.`,
    randomizedRecruitment: `Controls were recruited by independent trials, with probability ${design.probabilities}.`,
    quota: `Controls were asked in random order until the quotas on ${design.by} were met (${sizes} per case).`,
    balanced: `For each case, ${design.controls} controls were drawn, in equal numbers from the strata of ${design.by}.`,
  };
  return sentences[design.type];
}

/** @param {Status} status */
function methods({ study, counts, revision, completeThrough }) {
  const { design } = study;
  const scale = { age: "age", sinceEntry: "time since entry" }[study.timescale ?? ""] ?? "time as recorded";
  const ties =
    { breslow: "by Breslow's method", efron: "by Efron's method", grouped: "exactly, in one set" }[
      String(design.ties)
    ] ?? "by a random order";
  const whole = design.type === "fullCohort" && !design.base && design.ties !== "grouped";
  const models = Object.entries(study.models ?? {}).map(([name, model]) => {
    const parts = [
      model.formula && `log-linear in ${model.formula}`,
      model.excess &&
        `with ${model.combine ?? "multiplicative"} excess relative risks for ${model.excess.join(" and ")}`,
    ];
    const likelihood =
      (model.likelihood ?? (design.type === "balanced" ? "marginal" : "")) === "marginal"
        ? "the marginal likelihood, with the Breslow–Cain variance"
        : whole
          ? "Cox's partial likelihood"
          : "conditional likelihood";
    const estimator = {
      weighted: "Cox regression with inverse-probability weights",
      calibrated: "Cox regression with inverse-probability weights, calibrated to the cohort",
      fullLikelihood: "the full likelihood of the cohort, with Wald intervals",
    }[String(model.estimator ?? (design.type === "caseCohort" ? "weighted" : ""))];
    return `The model ${name}, ${parts.filter(Boolean).join(", ")}, was fitted by ${estimator ?? likelihood}.`;
  });
  return [
    `The cohort had ${shown(counts.people)} people, of whom ${shown((counts.cases ?? 0) - (counts.waitingCases ?? 0))} were cases.`,
    counts.waitingCases &&
      `A further ${shown(counts.waitingCases)} cases were not yet analysed, since the data was not complete for them.`,
    completeThrough !== null && !design.base && `Follow-up was censored at ${completeThrough}.`,
    design.base
      ? `Study bases were defined by ${design.base}.`
      : `Risk sets were formed on ${scale}, with tied cases handled ${ties}.`,
    design.match &&
      `Sets were matched on ${design.match.map((each) => (typeof each === "string" ? each : `${each.variable} within ${each.within}`)).join(", ")}.`,
    design.periodYears && `Sets were matched on calendar periods of ${design.periodYears} years.`,
    sampling(design),
    design.caseProbability && `Cases were sampled with probability ${design.caseProbability}.`,
    `Of the ${shown(counts.sampledPeople)} people selected, ${shown(counts.measured)} were measured; in a conditional fit, anyone with a missing value was left out, and the others kept their planned weights.`,
    ...models,
    "Other than as stated, intervals are 95% profile-likelihood bounds.",
    `Countermatch drew the sample with seed ${study.seed} and priority function ${study.priority}, from revision ${revision} of the data.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** @type {Page} */
export async function report(main, signal, id) {
  const status = await openStudy(main, signal, id, "/report");
  /** @type {{revision: number, estimates: Estimate[]}} */
  const { revision, estimates } = await json(`${studyPath(id)}/estimates`, { signal });
  const settings = Object.entries(status.study.design).map(([key, value]) => [
    key,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  main.append(
    h("button", { onclick: () => print() }, "Print, or save as PDF"),
    ...(revision === status.revision
      ? []
      : [
          notice(
            `The estimates are of revision ${revision}, but the counts of revision ${status.revision}. Reload once the pipeline has caught up.`,
            "failed",
          ),
        ]),
    section(
      "Methods",
      h("p", {}, methods(status)),
      status.warnings.map((warning) => notice(warning)),
    ),
    ...estimates.map((estimate) => estimateView(id, estimate, [])),
    section("Design", table(["Setting", "Value"], settings, { prose: true })),
  );
}

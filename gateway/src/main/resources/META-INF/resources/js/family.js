/** A model's further fits, those of `by` and `vary`: one table and one forest plot for each family. */

import { estimateText, forestOf, isExcess, ratioText } from "./charts.js";
import { h, notice, soft } from "./dom.js";
import { shown } from "./format.js";
import { scanView } from "./scan.js";
import { table } from "./table.js";

/** The name of the study's model that an estimate is of, or is a further fit of. @param {Estimate} estimate */
export const modelOf = (estimate) => estimate.details?.family?.model ?? estimate.model;

/** @param {string} coefficient */
const termOf = (coefficient) => coefficient.replace(/(\["[^"]*"])|\[[^\]]*]+/g, "$1");

/** The coefficients of the first excess term, or else of the formula's first. @param {Estimate} estimate */
function firstTerm({ coefficients }) {
  const first = coefficients.find((each) => isExcess(each.name)) ?? coefficients[0];
  return coefficients.filter((each) => termOf(each.name) === termOf(first.name));
}

/** @param {string} study @param {Estimate} whole @param {Estimate[]} further */
function familyView(study, whole, further) {
  const { kind, key } = /** @type {Membership} */ (further[0].details?.family);
  const file = `${study}-${whole.model}-${key}`;
  const fits = [whole, ...further].map((fit) => ({
    fit,
    label: fit === whole ? (kind === "by" ? "All" : "As in the model") : `${key} = ${fit.details?.family?.value}`,
    own: firstTerm(fit),
  }));
  const excess = fits.some(({ own }) => own.some((each) => isExcess(each.name)));
  const test = kind === "by" ? whole.details?.heterogeneity : null;
  const remarks = (/** @type {Estimate} */ fit) => [...fit.warnings, ...(fit.details?.advice ?? [])];
  const view = h(
    "div",
    {},
    h("h3", {}, `By ${key}`),
    forestOf(
      fits.flatMap(({ label, own }) =>
        own.map((each) => ({ ...each, name: own.length > 1 ? `${label}: ${each.name}` : label })),
      ),
      `Relative risk per unit, by ${key}`,
      whole,
      `${file}-forest`,
    ),
    table(
      [
        "Fit",
        "Term",
        `${excess ? "Excess relative risk" : "Ratio"} (95% CI)`,
        "Cases used",
        ...(kind === "vary" ? ["AIC"] : []),
      ],
      fits.flatMap(({ fit, label, own }) =>
        (own.length > 0 ? own : [null]).map((each) => [
          label,
          each?.name,
          each ? (excess ? estimateText : ratioText)(each) : "no estimate",
          fit.setsUsed,
          ...(kind === "vary" ? [fit.aic?.toFixed(1)] : []),
        ]),
      ),
      { file },
    ),
    test &&
      soft(
        `Heterogeneity of ${test.term}: chi-square ${shown(test.chiSquare)}, df ${test.df}, p ${test.p < 0.001 ? "<0.001" : shown(test.p)}.`,
      ),
    further.flatMap((fit) =>
      remarks(fit)
        .filter((remark) => !remarks(whole).includes(remark))
        .map((remark) => notice(`${fit.model}: ${remark}`)),
    ),
  );
  view.dataset.family = key;
  return view;
}

/** Fits of another revision than the model's own are on their way in or out. @param {string} study @param {Estimate} whole @param {Estimate[]} all */
export function familyViews(study, whole, all) {
  const further = all
    .filter((each) => each.details?.family?.model === whole.model && each.revision === whole.revision)
    .sort((a, b) => (a.details?.family?.order ?? 0) - (b.details?.family?.order ?? 0));
  if (whole.details?.scan)
    return further.map((fit) =>
      h(
        "div",
        {},
        h("h3", {}, fit.model),
        fit.warnings.map((each) => notice(each)),
        scanView(study, fit),
      ),
    );
  return [...d3.group(further, (each) => each.details?.family?.key).values()].map((fits) =>
    familyView(study, whole, fits),
  );
}

/** The plots. They are styled by attributes alone, so that a saved SVG looks the same anywhere. */
import { h } from "./dom.js";
import { save } from "./files.js";
import { interval, spaced } from "./format.js";

export const BLUE = "#0072b2";
export const GREY = "#566574";

/** An excess relative risk is shown as it is, and never as a ratio. @param {string} name */
export const isExcess = (name) => name.startsWith("err(");

/** The log of a ratio that multiplies an excess, and not the risk. @param {string} name */
export const isModifier = (name) => name.startsWith("mod(");

/** @param {Coefficient} each @param {Maybe} value @param {Maybe} lower @param {Maybe} upper */
const withBounds = (each, value, lower, upper) =>
  each.status === "fixed"
    ? `${value?.toPrecision(3) ?? "–"} (fixed)`
    : each.estimate === null
      ? spaced(each.status)
      : interval(value, lower, upper);

/** @param {Coefficient} each */
export const ratioText = (each) => withBounds(each, each.ratio, each.ratioLower, each.ratioUpper);

/** @param {Coefficient} each */
export const estimateText = (each) => withBounds(each, each.estimate, each.lower, each.upper);

/** Whether a coefficient is the log of a ratio: no excess or modifier, no baseline, and neither tau nor theta. @param {Coefficient} each */
export const isRatio = (each) =>
  !isExcess(each.name) &&
  !isModifier(each.name) &&
  each.name !== "log(baselineOdds)" &&
  !(["tau", "theta"].includes(each.name) && each.ratio === null);

/** @param {string} title @param {number} height */
export function canvas(title, height) {
  const width = Math.min(540, document.documentElement.clientWidth - 66);
  const svg = d3
    .create("svg")
    .attr("width", width)
    .attr("height", height)
    .attr("viewBox", [0, 0, width, height])
    .attr("role", "img")
    .attr("font-family", "sans-serif")
    .attr("font-size", 12);
  svg.append("title").text(title);
  svg.append("text").attr("y", 16).attr("font-size", 14).attr("font-weight", "bold").text(title);
  return { svg, width };
}

/** @param {SVGSVGElement | null} node @param {string} file @param {string} caption */
export function figure(node, file, caption) {
  const svg = /** @type {SVGSVGElement} */ (node);
  const onclick = () =>
    save(`${file}.svg`, new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
  return h(
    "figure",
    {},
    svg,
    h("figcaption", {}, caption, " ", h("button", { type: "button", class: "link", onclick }, "Save as SVG")),
  );
}

/** Each ratio with its profile bounds, on a log scale. A bound that does not exist is a dashed line to the edge. @param {Estimate} estimate @param {string} file */
export const forest = (estimate, file) =>
  forestOf(estimate.coefficients.filter(isRatio), "Relative risk per unit", estimate, file);

/** A forest plot of any coefficients, whose bounds are of an estimate's kind. @param {Coefficient[]} coefficients @param {string} title @param {Estimate} estimate @param {string} file */
export function forestOf(coefficients, title, estimate, file) {
  const rows = coefficients.filter((each) => (each.ratio ?? each.ratioLower ?? each.ratioUpper) !== null);
  if (rows.length === 0) return null;
  // Each name and its numbers stand above their line, so that a phone has room for both.
  const bottom = 40 + 42 * rows.length;
  const { svg, width } = canvas(title, bottom + 28);
  const values = rows
    .flatMap((each) => [each.ratio ?? 0, each.ratioLower ?? 0, each.ratioUpper ?? 0])
    .filter((value) => value > 0);

  const x = d3
    .scaleLog(
      [Math.max(1e-6, Math.min(1, ...values)) / 1.15, Math.min(1e6, Math.max(1, ...values)) * 1.15],
      [12, width - 16],
    )
    .clamp(true);
  const [least, most] = x.domain();
  // Over less than a factor of eight, a log scale's own ticks are too few.
  const axis =
    most / least < 8
      ? d3
          .axisBottom(x)
          .tickValues(d3.ticks(least, most, 5))
          .tickFormat(d3.format("~g"))
      : d3.axisBottom(x).ticks(5, "~g");
  /** @param {Maybe} value @param {number} edge */
  const at = (value, edge) => (value === null ? x.range()[edge] : x(Math.max(value, 1e-12)));
  svg.append("g").attr("transform", `translate(0,${bottom})`).call(axis).attr("font-size", 12);
  svg
    .append("path")
    .attr("d", `M${x(1)} 30V${bottom}`)
    .attr("stroke", GREY)
    .attr("stroke-dasharray", "3 3");
  rows.forEach((each, i) => {
    const y = 60 + 42 * i;
    const numbers = ratioText(each);
    const room = Math.floor(width / 6.6) - numbers.length - 2;
    svg
      .append("text")
      .attr("y", y - 12)
      .text(each.name.length > room ? `…${each.name.slice(1 - room)}` : each.name);
    svg
      .append("text")
      .attr("x", width)
      .attr("y", y - 12)
      .attr("text-anchor", "end")
      .text(numbers);
    if (each.status !== "fixed") {
      svg
        .append("path")
        .attr("d", `M${at(each.ratioLower, 0)} ${y}H${at(each.ratioUpper, 1)}`)
        .attr("stroke", BLUE)
        .attr("stroke-width", 2.5)
        .attr("stroke-dasharray", each.ratioLower === null || each.ratioUpper === null ? "6 3" : null);
    }
    if (each.ratio !== null)
      svg.append("circle").attr("cx", at(each.ratio, 0)).attr("cy", y).attr("r", 5.5).attr("fill", BLUE);
  });
  return figure(
    svg.node(),
    file,
    `With 95% ${estimate.boundsKind === "wald" ? "Wald" : "profile-likelihood"} bounds, on a log scale.`,
  );
}

/** How far the data was complete, where that has moved on; otherwise when each fit was made. Fits from before either was kept go by revision. @param {TrendPoint[]} history */
function timeline(history) {
  const through = history.map(({ completeThrough }) => (completeThrough === null ? NaN : +new Date(completeThrough)));
  const rises = (/** @type {number[]} */ times) =>
    times.every((time, i) => time >= times[Math.max(0, i - 1)]) && times[0] < times[times.length - 1];
  if (history.every(({ completeThrough }) => typeof completeThrough === "string") && rises(through))
    return { title: "Data complete through", dates: true, times: through };
  const numbers = history.map(({ completeThrough }) => (typeof completeThrough === "number" ? completeThrough : NaN));
  if (rises(numbers)) return { title: "Data complete through", dates: false, times: numbers };
  const fitted = history.map((point) => Date.parse(point.fitted ?? ""));
  return rises(fitted)
    ? { title: "Fitted at (UTC)", dates: true, times: fitted }
    : { title: "Revision", dates: false, times: history.map(({ revision }) => revision) };
}

/** One coefficient over time, with both of its intervals. @param {TrendPoint[]} history @param {Coefficient} latest @param {string} file */
export function overTime(history, latest, file) {
  const { name } = latest;
  const own = history.filter((point) => point.coefficients.some((each) => each.name === name));
  const { title, dates, times } = timeline(own);
  // While results are awaited a refit repeats the last one, which would draw steps that mean nothing.
  const points = own
    .flatMap((point, i) =>
      point.coefficients.filter((each) => each.name === name).map((each) => ({ ...each, time: times[i] })),
    )
    .filter((each, i, all) => each.time !== all[i + 1]?.time)
    .filter((each, i, all) => i === 0 || each.estimate !== all[i - 1].estimate);
  if (points.length < 2) return null;
  const { svg, width } = canvas(`${name} as the data came in`, 270);
  const span = [points[0].time, points[points.length - 1].time];
  const x = d3.scaleLinear(span, [44, width - 24]);
  const axis = dates
    ? d3.axisBottom(d3.scaleUtc(span, x.range())).ticks(width / 110)
    : d3.axisBottom(x).ticks(width / 110, "~f");
  // The first fits can be so wide that they would flatten the rest.
  const seen = points
    .slice(Math.floor(points.length / 6))
    .flatMap((each) => [each.sequentialLower ?? 0, each.sequentialUpper ?? 0]);
  const y = d3
    .scaleLinear([Math.min(0, ...seen), Math.max(0, ...seen)], [228, 32])
    .nice()
    .clamp(true);
  const [low, high] = y.domain();
  /** @param {"lower" | "sequentialLower"} lower @param {"upper" | "sequentialUpper"} upper @param {number} opacity */
  const band = (lower, upper, opacity) => {
    const outline = /** @type {d3.Area<typeof points[0]>} */ (d3.area())
      .x((each) => x(each.time))
      .y0((each) => y(each[lower] ?? low))
      .y1((each) => y(each[upper] ?? high));
    svg.append("path").attr("d", outline(points)).attr("fill", BLUE).attr("fill-opacity", opacity);
  };
  band("sequentialLower", "sequentialUpper", 0.13);
  band("lower", "upper", 0.25);
  svg
    .append("path")
    .attr("d", `M44 ${y(0)}H${width - 16}`)
    .attr("stroke", GREY)
    .attr("stroke-dasharray", "3 3");
  svg
    .append("path")
    .attr("d", d3.line()(points.map((each) => [x(each.time), y(each.estimate ?? 0)])))
    .attr("fill", "none")
    .attr("stroke", BLUE)
    .attr("stroke-width", 2.5);
  svg.append("g").attr("transform", "translate(0,228)").call(axis).attr("font-size", 12);
  svg.append("g").attr("transform", "translate(44,0)").call(d3.axisLeft(y).ticks(5, "~f")).attr("font-size", 12);
  svg
    .append("text")
    .attr("x", width / 2 + 14)
    .attr("y", 264)
    .attr("text-anchor", "middle")
    .attr("fill", GREY)
    .text(title);
  return figure(
    svg.node(),
    file,
    `${isExcess(name) ? "The excess relative risk" : isRatio(latest) ? "The log of the ratio" : "The estimate"}. The dark band is each refit's 95% interval. The light one holds over all refits together.`,
  );
}

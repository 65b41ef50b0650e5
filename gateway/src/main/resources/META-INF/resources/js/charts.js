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

/** Over less than a factor of eight, a log scale's own ticks are too few. @param {d3.Axis<d3.NumberValue>} axis @param {d3.ScaleLogarithmic<number, number>} scale */
export function ratioAxis(axis, scale) {
  const [least, most] = scale.domain();
  return most / least < 8 ? axis.tickValues(d3.ticks(least, most, 5)).tickFormat(d3.format("~g")) : axis.ticks(5, "~g");
}

/** Each ratio with its profile bounds, on a log scale. A bound that does not exist is a dashed line to the edge. @param {Estimate} estimate @param {string} file */
export const forest = (estimate, file) =>
  forestOf(estimate.coefficients.filter(isRatio), "Relative risks", estimate, file);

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
  const axis = ratioAxis(d3.axisBottom(x), x);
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

/** How a coefficient has moved as the data came in. */
import { BLUE, canvas, figure, GREY, isExcess, isRatio, ratioAxis } from "./charts.js";

const LEFT = 60;

/** Where a fit's definition is not known, other coefficients are the sign of an edit. @param {TrendPoint} a @param {TrendPoint} b */
function sameModel(a, b) {
  if (a.definition && b.definition) return a.definition === b.definition;
  const [one, other] = [a, b].map(({ coefficients }) => coefficients.map(({ name }) => name).join());
  return one === other;
}

/** The fits of the model as it now is. Those from before an edit estimated something else. @param {TrendPoint[]} history */
export const sinceLastEdit = (history) =>
  history.slice(history.findLastIndex((point) => !sameModel(point, history[history.length - 1])) + 1);

/** A whole date or time for each tick, as fine as the span needs. @param {number} span in milliseconds */
export const tickPattern = (span) =>
  span < 600_000 ? "%H:%M:%S" : span < 86_400_000 ? "%H:%M" : span < 432_000_000 ? "%d %b %H:%M" : "%Y-%m-%d";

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
  const own = sinceLastEdit(history).filter((point) => point.coefficients.some((each) => each.name === name));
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
  const x = d3.scaleLinear(span, [LEFT, width - 36]);
  const axis = dates
    ? d3.axisBottom(d3.scaleUtc(span, x.range())).ticks(width / 150, tickPattern(span[1] - span[0]))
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
    .attr("d", `M${LEFT} ${y(0)}H${width - 16}`)
    .attr("stroke", GREY)
    .attr("stroke-dasharray", "3 3");
  svg
    .append("path")
    .attr("d", d3.line()(points.map((each) => [x(each.time), y(each.estimate ?? 0)])))
    .attr("fill", "none")
    .attr("stroke", BLUE)
    .attr("stroke-width", 2.5);
  svg.append("g").attr("transform", "translate(0,228)").call(axis).attr("font-size", 12);
  const ratios = d3.scaleLog(
    [Math.exp(Math.max(low, -30)), Math.exp(Math.min(high, 30))],
    [y(Math.max(low, -30)), y(Math.min(high, 30))],
  );
  const up = isRatio(latest) ? ratioAxis(d3.axisLeft(ratios), ratios) : d3.axisLeft(y).ticks(5, "~f");
  svg.append("g").attr("transform", `translate(${LEFT},0)`).call(up).attr("font-size", 12);
  svg
    .append("text")
    .attr("transform", "translate(11,130) rotate(-90)")
    .attr("text-anchor", "middle")
    .attr("fill", GREY)
    .text(isExcess(name) ? "Excess relative risk" : isRatio(latest) ? "Ratio, on a log scale" : "Estimate");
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
    "The dark band is each refit's 95% interval. The light one holds over all refits together. Editing the model starts a new line.",
  );
}

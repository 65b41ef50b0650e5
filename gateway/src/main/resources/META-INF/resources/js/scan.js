/** The fit of a whole panel: a volcano plot, a quantile plot of the p-values, and a table to sort and search. */
import { BLUE, GREY, canvas, figure } from "./charts.js";
import { fill, h, soft } from "./dom.js";
import { csv, save } from "./files.js";
import { interval, shown } from "./format.js";

const DISCOVERY = 0.05;
const HEIGHT = 320;
const MOST_ROWS = 50;

/** @param {Maybe} share */
const percent = (share) => (share === null ? null : `${(100 * share).toFixed(share > 0 && share < 0.1 ? 1 : 0)}%`);

/** @param {Maybe} p */
const chance = (p) => (p === null ? null : p < 0.001 ? p.toExponential(1) : p.toPrecision(2));

/** @type {{title: string, key: keyof AnalyteFit, cell: (row: AnalyteFit) => Child}[]} */
const COLUMNS = [
  { title: "Analyte", key: "name", cell: (row) => row.name },
  { title: "Used", key: "setsUsed", cell: (row) => row.setsUsed },
  { title: "Ratio (95% CI)", key: "ratio", cell: (row) => interval(row.ratio, row.ratioLower, row.ratioUpper) },
  { title: "p", key: "p", cell: (row) => chance(row.p) },
  { title: "q", key: "q", cell: (row) => chance(row.q) },
  { title: "p for heterogeneity", key: "heterogeneityP", cell: (row) => chance(row.heterogeneityP) },
  { title: "Missing", key: "missing", cell: (row) => percent(row.missing) },
  { title: "Below detection", key: "belowDetection", cell: (row) => percent(row.belowDetection) },
  { title: "CV", key: "variation", cell: (row) => percent(row.variation) },
  { title: "Between plates", key: "betweenPlates", cell: (row) => percent(row.betweenPlates) },
  { title: "Note", key: "note", cell: (row) => row.note },
];

/** By table, how the reader has left it, which outlasts the next estimate. @type {Map<string, {search: string, key: keyof AnalyteFit, rising: boolean}>} */
const views = new Map();

/** @param {AnalyteFit} row */
const evidence = (row) => -Math.log10(Math.max(1e-300, row.p ?? 1));

/**
 * @param {string} title @param {string} across
 * @param {{x: number, row: AnalyteFit}[]} points @param {d3.ScaleContinuousNumeric<number, number>} x
 * @param {(y: d3.ScaleLinear<number, number>) => string} guide the path of the line that chance would give
 */
function scatter(title, across, points, x, guide) {
  const { svg, width } = canvas(title, HEIGHT);
  x.range([36, width - 12]);
  const y = d3.scaleLinear(
    [0, 1.05 * Math.max(1, Math.log10(2 * points.length), d3.max(points, ({ row }) => evidence(row)) ?? 0)],
    [HEIGHT - 44, 44],
  );
  const [least, most] = x.domain();
  const axis =
    most > 8 * least && least > 0
      ? d3.axisBottom(x).ticks(5, "~g")
      : d3
          .axisBottom(x)
          .tickValues(d3.ticks(least, most, 5))
          .tickFormat(d3.format("~g"));
  svg
    .append("g")
    .attr("transform", `translate(0,${y(0)})`)
    .call(axis)
    .attr("font-size", 12);
  svg.append("g").attr("transform", "translate(36,0)").call(d3.axisLeft(y).ticks(5)).attr("font-size", 12);
  svg.append("text").attr("y", 36).text("−log10 p");
  svg
    .append("text")
    .attr("x", width / 2)
    .attr("y", HEIGHT - 6)
    .attr("text-anchor", "middle")
    .text(across);
  svg.append("path").attr("d", guide(y)).attr("stroke", GREY).attr("stroke-dasharray", "3 3");
  svg
    .append("g")
    .attr("fill-opacity", 0.7)
    .selectAll("circle")
    .data(points)
    .join("circle")
    .attr("cx", (point) => x(point.x))
    .attr("cy", ({ row }) => y(evidence(row)))
    .attr("r", 3)
    .attr("fill", ({ row }) => ((row.q ?? 1) <= DISCOVERY ? BLUE : "#999"))
    .append("title")
    .text(({ row }) => row.name);
  return svg.node();
}

/** @param {AnalyteFit[]} tested @param {string} file */
function volcano(tested, file) {
  const points = tested.flatMap((row) => (row.ratio === null ? [] : [{ x: row.ratio, row }]));
  if (points.length === 0) return null;
  const reach = 1.05 * Math.min(1e3, Math.max(1.01, d3.max(points, ({ x }) => Math.max(x, 1 / x)) ?? 1));
  const x = d3.scaleLog([1 / reach, reach], [0, 1]).clamp(true);
  return figure(
    scatter(
      "Each analyte's ratio and p",
      "Ratio, on a log scale",
      points,
      x,
      (y) => `M${x(1)} ${y.range()[0]}V${y.range()[1]}`,
    ),
    `${file}-volcano`,
    "Those in blue have a q of at most 0.05. Point at one for its name.",
  );
}

/** @param {AnalyteFit[]} tested @param {string} file */
function quantiles(tested, file) {
  const points = d3
    .sort(tested, (row) => row.p)
    .map((row, rank) => ({ x: -Math.log10((rank + 0.5) / tested.length), row }));
  const most = points[0].x;
  const x = d3.scaleLinear([0, 1.05 * most], [0, 1]);
  return figure(
    scatter(
      "The p-values against chance",
      "−log10 p expected by chance",
      points,
      x,
      (y) => `M${x(0)} ${y(0)}L${x(most)} ${y(most)}`,
    ),
    `${file}-quantiles`,
    "With no effect at all, the points would follow the line.",
  );
}

/** A row with no value goes last either way. @param {AnalyteFit[]} rows @param {keyof AnalyteFit} key @param {boolean} rising */
function sorted(rows, key, rising) {
  const names = new Intl.Collator("en", { numeric: true });
  return rows.toSorted(({ [key]: a }, { [key]: b }) =>
    a === null || b === null
      ? Number(a === null) - Number(b === null)
      : (rising ? 1 : -1) * (typeof a === "number" ? a - Number(b) : names.compare(a, String(b))),
  );
}

/** @param {AnalyteFit[]} rows @param {string} file */
function analytesTable(rows, file) {
  const view = views.get(file) ?? { search: "", key: "p", rising: true };
  views.set(file, view);
  const columns = COLUMNS.filter(({ key }) => rows.some((row) => row[key]));
  const [head, body, count] = [h("tr"), h("tbody"), h("div")];
  function draw() {
    const found = sorted(
      rows.filter((row) => row.name.toLowerCase().includes(view.search.trim().toLowerCase())),
      view.key,
      view.rising,
    );
    columns.forEach(
      ({ key }, i) => (head.children[i].ariaSort = key !== view.key ? null : view.rising ? "ascending" : "descending"),
    );
    fill(
      body,
      found.slice(0, MOST_ROWS).map((row) =>
        h(
          "tr",
          {},
          columns.map(({ cell }) => h("td", {}, shown(cell(row)))),
        ),
      ),
    );
    fill(count, soft(`Showing ${shown(Math.min(MOST_ROWS, found.length))} of ${shown(found.length)}.`));
  }
  /** @param {keyof AnalyteFit} key */
  function sortBy(key) {
    Object.assign(view, { key, rising: key !== view.key || !view.rising });
    draw();
  }
  fill(
    head,
    columns.map(({ title, key }) =>
      h("th", { scope: "col" }, h("button", { type: "button", class: "link", onclick: () => sortBy(key) }, title)),
    ),
  );
  const search = h("input", {
    type: "search",
    name: "analyte",
    value: view.search,
    placeholder: "Find an analyte",
    "aria-label": "Find an analyte",
    oninput() {
      view.search = search.value;
      draw();
    },
  });
  const keys = /** @type {(keyof AnalyteFit)[]} */ (Object.keys(rows[0]).filter((key) => key !== "columns"));
  const onclick = () =>
    save(
      `${file}.csv`,
      csv(
        keys,
        rows.map((row) => keys.map((key) => row[key])),
      ),
    );
  draw();
  return h(
    "div",
    {},
    search,
    h("div", { class: "scroll" }, h("table", {}, h("thead", {}, head), body)),
    count,
    h("button", { type: "button", class: "link", onclick }, "Save all as CSV"),
  );
}

/** Nothing for any other estimate. @param {string} study @param {Estimate} estimate */
export function scanView(study, { model, details, analytes = [] }) {
  const scan = details?.scan;
  if (!scan) return null;
  const file = `${study}-${model}`;
  const tested = analytes.filter((row) => row.p !== null);
  return h(
    "div",
    { "data-scan": model },
    soft(
      `${scan.term}: ${shown(scan.tested)} of ${shown(scan.analytes)} analytes tested, and ${shown(scan.found)} with a q of at most 0.05.`,
    ),
    scan.betweenPlates !== null &&
      soft(`For the median analyte, ${percent(scan.betweenPlates)} of the variance lies between plates.`),
    // The stream has only the analytes of smallest p, which would mislead in a plot.
    analytes.length < scan.analytes
      ? soft("Fetching the whole table…")
      : [
          tested.length > 0 && h("div", { class: "figures" }, volcano(tested, file), quantiles(tested, file)),
          analytesTable(analytes, file),
        ],
  );
}

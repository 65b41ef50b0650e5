/** Numbers and names as people read them. */

/** Four significant digits, or whole with separators. @param {Child} value */
export function shown(value) {
  if (typeof value !== "number") return value ?? "–";
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return Math.round(value).toLocaleString("en");
  return Math.abs(value) < 1e-4 ? value.toExponential(1) : value.toPrecision(4);
}

/** "1.93 (1.59–2.36)", with more decimals where two would hide the interval. @param {Maybe} value @param {Maybe} lower @param {Maybe} upper */
export function interval(value, lower, upper) {
  if (value === null) return "–";
  const decimals =
    lower === null || upper === null ? 2 : Math.min(10, Math.max(2, Math.ceil(Math.log10(5 / (upper - lower)))));
  const [shown, from, to] = [value, lower, upper].map((each) =>
    each === null ? "?" : each > 1e5 ? ">100,000" : each.toFixed(decimals),
  );
  return `${shown} (${from}${(lower ?? 0) < 0 ? " to " : "–"}${to})`;
}

/** A name from JSON as people write it. @param {string} camelCase */
export const spaced = (camelCase) => camelCase.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

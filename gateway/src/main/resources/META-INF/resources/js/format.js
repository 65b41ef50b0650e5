/** Numbers and names as people read them. */

/** Four significant digits; or from 1,000 with separators, and up to two decimals. @param {Child} value */
export function shown(value) {
  if (typeof value !== "number") return value ?? "–";
  if (Number.isInteger(value) || Math.abs(value) >= 1000)
    return value.toLocaleString("en", { maximumFractionDigits: 2 });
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

/** "1 member", "1,200 members". @param {number} n @param {string} one @param {string} many */
export const count = (n, one, many = `${one}s`) => `${shown(n)} ${n === 1 ? one : many}`;

/** @param {string} text */
export const capital = (text) => text.replace(/^./, (letter) => letter.toUpperCase());

/** The items of a list that was typed with commas. @param {FormDataEntryValue | null} text */
export const items = (text) =>
  String(text ?? "")
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

/**
 * A service's complaint about a key, with the form's label in the key's place.
 *
 * @param {string} message @param {Record<string, string>} labels by key, in which * stands for any one name
 */
export function relabelled(message, labels) {
  const complaint = message.replace(/^(study|plan): /, "");
  for (const [key, label] of Object.entries(labels)) {
    const pattern = key.replaceAll(".", "\\.").replaceAll("*", "[^ .]+").replaceAll("[]", "\\[\\d+\\]");
    const start = new RegExp(`^${pattern}(?=:? )`);
    if (start.test(complaint)) return complaint.replace(start, () => `“${label}”`);
  }
  return message;
}

/** Builds elements. Text only ever becomes text nodes, so nothing that a user wrote can become markup. */

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} attributes
 * @param {...(Child | Child[])} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/** @template {Element} E @param {E} element @param {...(Child | Child[])} children */
export function fill(element, ...children) {
  const shown = children.flat().filter((child) => child !== null && child !== undefined && child !== false);
  element.replaceChildren(...shown.map((child) => (child instanceof Node ? child : String(child))));
  return element;
}

/** @param {string} text @param {"" | "failed" | "done"} kind */
export const notice = (text, kind = "") => h("p", { class: `notice ${kind}` }, text);

/** A hint, in which `backticks` mark a command. @param {string} text */
export const soft = (text) =>
  h(
    "p",
    { class: "soft" },
    text.split("`").map((part, i) => (i % 2 === 1 ? h("code", {}, part) : part)),
  );

/** @param {string} title @param {...(Child | Child[])} children */
export const section = (title, ...children) => h("section", {}, h("h2", {}, title), ...children);

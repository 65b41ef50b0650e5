/** The long forms stay as they were left while the user looks at another page. They are in memory alone. @type {Map<string, HTMLElement>} */
const forms = new Map();

/** @param {string} name @param {() => HTMLElement} make */
export function kept(name, make) {
  const form = forms.get(name) ?? make();
  forms.set(name, form);
  return form;
}

/** With no name, all of them. @param {string} [name] */
export const forget = (name) => (name ? forms.delete(name) : forms.clear());

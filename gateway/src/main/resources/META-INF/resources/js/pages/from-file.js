/** Creates a study of any kind from its study file. */
import { json, studyPath } from "../api.js";
import { h, section, soft } from "../dom.js";
import { attempt, field, form, outcome } from "../forms.js";
import { forget } from "../kept.js";
import { may } from "../roles.js";

export function fromStudyFile() {
  const result = outcome();
  const text = h("textarea", { name: "definition", rows: 8, required: true, spellcheck: "false" });
  const chooser = h("input", { type: "file", name: "study-file" });
  chooser.addEventListener("change", async () => (text.value = (await chooser.files?.[0]?.text()) ?? text.value));
  /** @param {FormData} values */
  const create = (values) =>
    attempt(result, "Creating", async () => {
      const path = studyPath(String(values.get("study-id")).trim());
      await json(path, { method: "PUT", headers: { "If-None-Match": "*" }, body: text.value });
      forget("create");
      location.hash = may(await json(path), ["registry"]) ? `${path}/data` : path;
      return null;
    });
  return section(
    "Or from a study file",
    soft("For any kind of study: histories, coded records, study bases, case-cohort. Its tables follow under Data."),
    form(
      create,
      h(
        "div",
        { class: "fields" },
        field("Id of the study", h("input", { name: "study-id", required: true, pattern: ".*\\S.*" })),
        field("Its file", chooser),
        field("Or its text, as YAML or JSON", text, true),
      ),
      h("button", {}, "Create it from this"),
    ),
    result,
  );
}

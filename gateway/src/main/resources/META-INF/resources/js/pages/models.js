/** The analyst's page: change a model and see its new fit, or change the whole study file. */
import { call, follow, json, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { estimateView } from "../estimate.js";
import { save } from "../files.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { openStudy, reread } from "../study.js";
import { question } from "../writes.js";

const LABELS = {
  "models.*.formula": "Formula",
  "models.*.excess[]": "Excess terms",
  "models.*.excess": "Excess terms",
  "models.*.subset": "Subset",
  "models.*.by": "Also by",
  "models.*.missing": "Missing covariates",
  "models.*.estimator": "Estimator",
  "models.*.penalty": "Penalty",
  "models.*.checks": "Checks",
};

/** The form writes an excess term with modifiers as "dose ~ age + sex". @param {string} text */
function excessOf(text) {
  const [terms, modifiers] = text.split(/(?<=\S\s*)~/).map((part) => part.trim());
  return modifiers ? { terms, modifiers } : terms;
}

/** @type {Page} */
export async function models(main, signal, id) {
  let status = await openStudy(main, signal, id, "/models");
  const [editor, file, saved, replaced, fit] = [h("div"), h("div"), outcome(), outcome(), h("div")];
  /** @type {Map<string, Estimate>} */
  const latest = new Map();
  let chosen = Object.keys(status.study.models ?? {})[0] ?? "";
  let awaited = 0;
  /** By model, what was typed into its form and not yet saved. @type {Map<string, Map<string, string>>} */
  const unsaved = new Map();

  function drawFit() {
    const estimate = latest.get(chosen);
    fill(
      fit,
      status.study.models?.[chosen] &&
        (estimate && estimate.revision >= awaited
          ? estimateView(status, estimate, [], [...latest.values()])
          : soft("Fitting…")),
    );
  }

  /** It fails if someone else has changed the study meanwhile. @param {string} body @param {() => unknown} then @param {string} done */
  async function put(body, then, done = "Saved") {
    const { etag } = await json(studyPath(id), { method: "PUT", body, headers: { "If-Match": status.etag } });
    const same = etag === status.etag;
    status = await reread(main, id);
    then();
    if (!status.study.models?.[chosen]) chosen = Object.keys(status.study.models ?? {})[0] ?? "";
    draw();
    drawFile();
    if (same) return notice("The study was like that already, so nothing changed.");
    awaited = status.revision;
    drawFit();
    await call(`${studyPath(id)}/refit`, { method: "POST" }).catch(() => {});
    return notice(`${done} as revision ${awaited}.`, "done");
  }

  function remove() {
    const name = chosen;
    const { [name]: _, ...others } = status.study.models ?? {};
    const removal = async () => [
      await put(
        JSON.stringify({ ...status.study, models: others }),
        () => unsaved.delete(name),
        `The model ${name} was removed`,
      ),
    ];
    fill(
      saved,
      question(
        saved,
        `This removes the model ${name}, and withdraws its estimate from everyone who reads it.`,
        "Remove it",
        removal,
      ),
    );
  }

  /** Keys that the form lacks are kept. @param {FormData} values */
  const change = (values) =>
    attempt(
      saved,
      "Saving",
      async () => {
        const text = (/** @type {string} */ name) => String(values.get(name)).trim() || undefined;
        const all = { ...status.study.models };
        const name = text("name") ?? "main";
        if (name !== chosen && all[name]) throw new Error(`There is already a model ${name}.`);
        all[name] = {
          ...all[chosen],
          formula: text("formula"),
          excess: text("excess")?.split(";").map(excessOf),
          subset: text("subset"),
          by: text("by"),
          missing: text("missing"),
          imputations: text("missing") ? all[chosen]?.imputations : undefined,
          estimator: text("estimator"),
          penalty: text("penalty"),
          checks: text("checks")?.split(","),
        };
        return put(JSON.stringify({ ...status.study, models: all }), () => {
          unsaved.delete(chosen);
          chosen = name;
        });
      },
      LABELS,
    );

  function draw() {
    const model = status.study.models?.[chosen] ?? {};
    const which = select("model", [...Object.keys(status.study.models ?? {}), ["", "a new one"]], chosen);
    which.addEventListener("change", () => {
      chosen = which.value;
      fill(saved, unsaved.has(chosen) && notice("This model has changes that you have not saved."));
      draw();
      editor.querySelector("select")?.focus();
    });
    fill(
      editor,
      form(
        change,
        h(
          "div",
          { class: "fields" },
          field("Model", which),
          field("Name; another makes a copy", h("input", { name: "name", value: chosen, required: true })),
          field(
            "Formula",
            h("input", {
              name: "formula",
              value: model.formula ?? "",
              placeholder: "quantiles(dose, 4) + ns(age, df = 3)",
            }),
            true,
          ),
          field(
            "Excess terms, with ; between and ~ before modifiers",
            h("input", {
              name: "excess",
              value: (model.excess ?? [])
                .map((each) =>
                  typeof each === "string" ? each : [each.terms, each.modifiers].filter(Boolean).join(" ~ "),
                )
                .join("; "),
            }),
          ),
          field("Subset", h("input", { name: "subset", value: model.subset ?? "", placeholder: "sinceEntry > 2" })),
          field("Also by: a variable, or outcome", h("input", { name: "by", value: model.by ?? "" })),
          field(
            "Missing covariates",
            select("missing", [["", "leave out"], "impute"], model.missing === "impute" ? model.missing : ""),
          ),
          field(
            "Estimator",
            select(
              "estimator",
              [
                ["", "the design's own"],
                "conditional",
                "weighted",
                "calibrated",
                ["fullLikelihood", "full likelihood"],
              ],
              model.estimator,
            ),
          ),
          field(
            "Penalty",
            select(
              "penalty",
              [
                ["", "none"],
                ["firth", "Firth's"],
              ],
              model.penalty,
            ),
          ),
          field(
            "Checks",
            select(
              "checks",
              [
                ["", "none"],
                ["proportionalHazards", "proportional hazards"],
                "linearity",
                ["proportionalHazards,linearity", "both"],
              ],
              model.checks && [...model.checks].sort().reverse().join(","),
            ),
          ),
        ),
        soft(
          `The variables are ${Object.keys(status.study.variables ?? {}).join(", ")}. For \`predict\` and other keys, edit the study file below.`,
        ),
        h(
          "div",
          { class: "actions" },
          h("button", {}, "Save and refit"),
          status.study.models?.[chosen] &&
            h("button", { type: "button", class: "quiet", onclick: remove }, "Remove the model"),
        ),
      ),
    );
    unsaved
      .get(chosen)
      ?.forEach((value, name) => Object.assign(editor.querySelector(`[name="${name}"]`) ?? {}, { value }));
    drawFit();
  }

  function drawFile() {
    const text = JSON.stringify(status.study, null, 2);
    fill(
      file,
      form(
        (values) => attempt(replaced, "Saving", () => put(String(values.get("definition")), () => unsaved.clear())),
        field("JSON or YAML", h("textarea", { name: "definition", rows: 12, spellcheck: "false" }, text)),
        h(
          "div",
          { class: "actions" },
          h("button", {}, "Save the study"),
          h(
            "button",
            {
              type: "button",
              class: "quiet",
              onclick: () => save(`${id}.json`, new Blob([text], { type: "application/json" })),
            },
            "Download the study file",
          ),
        ),
      ),
    );
  }

  /** @param {Event} event */
  function note(event) {
    const { name, value } = /** @type {HTMLInputElement} */ (event.target);
    if (name !== "model") unsaved.set(chosen, (unsaved.get(chosen) ?? new Map()).set(name, value));
  }
  editor.addEventListener("input", note);
  draw();
  drawFile();
  main.append(section("Edit a model", editor, saved), fit, section("The study file", file, replaced));
  follow(id, signal, {
    connected() {},
    async estimate(published) {
      // The stream has only what a viewer may see.
      /** @type {Estimate} */
      const estimate = await json(`${studyPath(id)}/estimates/${encodeURIComponent(published.model)}`, {
        signal,
      }).catch(() => published);
      if ((latest.get(estimate.model)?.revision ?? 0) < estimate.revision) latest.set(estimate.model, estimate);
      drawFit();
    },
    removed: (model) => latest.delete(model),
  });
}

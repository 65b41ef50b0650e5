/** The analyst's page: change a model and see its new fit, or change the whole study file. */
import { call, follow, json, studyPath } from "../api.js";
import { fill, h, notice, section, soft } from "../dom.js";
import { estimateView } from "../estimate.js";
import { save } from "../files.js";
import { attempt, field, form, outcome, select } from "../forms.js";
import { openStudy } from "../study.js";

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

  function drawFit() {
    const estimate = latest.get(chosen);
    fill(
      fit,
      status.study.models?.[chosen] &&
        (estimate && estimate.revision >= awaited
          ? estimateView(id, estimate, [], [...latest.values()])
          : soft("Fitting…")),
    );
  }

  /** It fails if someone else has changed the study meanwhile. @param {string} body */
  async function put(body) {
    await json(studyPath(id), { method: "PUT", body, headers: { "If-Match": status.etag } });
    status = await json(studyPath(id), { signal });
    awaited = status.revision;
    draw();
    await call(`${studyPath(id)}/refit`, { method: "POST" }).catch(() => {});
    return notice(`Saved as revision ${awaited}.`, "done");
  }

  /** Keys that the form lacks are kept. @param {FormData} values @param {string} button */
  const change = (values, button) =>
    attempt(saved, "Saving", async () => {
      const text = (/** @type {string} */ name) => String(values.get(name)).trim() || undefined;
      const all = { ...status.study.models };
      const name = text("name") ?? "main";
      if (name !== chosen && all[name]) throw new Error(`There is already a model ${name}.`);
      if (button === "remove") delete all[name];
      else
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
      const before = chosen;
      chosen = name;
      return put(JSON.stringify({ ...status.study, models: all })).catch((error) => {
        chosen = before;
        throw error;
      });
    });

  function draw() {
    const model = status.study.models?.[chosen] ?? {};
    const which = select("model", [...Object.keys(status.study.models ?? {}), ["", "a new one"]], chosen);
    which.addEventListener("change", () => {
      chosen = which.value;
      fill(saved);
      draw();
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
          h("button", { value: "save" }, "Save and refit"),
          status.study.models?.[chosen] && h("button", { value: "remove", class: "quiet" }, "Remove the model"),
        ),
      ),
    );
    const text = JSON.stringify(status.study, null, 2);
    fill(
      file,
      form(
        (values) => attempt(replaced, "Saving", () => put(String(values.get("definition")))),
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
    drawFit();
  }

  draw();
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

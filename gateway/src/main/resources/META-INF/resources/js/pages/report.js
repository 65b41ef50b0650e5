/** Shows the gateway's report, the same file that the command writes. */
import { call, studyPath } from "../api.js";
import { h } from "../dom.js";
import { save } from "../files.js";
import { attempt, outcome } from "../forms.js";
import { openStudy } from "../study.js";

/** In a tree of its own, so that its styles and the page's stay apart. The policy allows no inline style, but a sheet made by script. @param {string} html */
function embedded(html) {
  const place = h("section", { class: "report" });
  const root = place.attachShadow({ mode: "open" });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(html.slice(html.indexOf("<style>") + "<style>".length, html.indexOf("</style>")));
  root.adoptedStyleSheets = [sheet];
  root.append(...new DOMParser().parseFromString(html.slice(html.indexOf("<body>")), "text/html").body.children);
  return place;
}

/** @type {Page} */
export async function report(main, signal, id) {
  const { study } = await openStudy(main, signal, id, "/report");
  const place = outcome();
  /** @type {(ids: boolean) => Promise<void>} */
  const show = (ids) =>
    attempt(place, "Writing the report", async () => {
      const html = await (await call(`${studyPath(id)}/report?ids=${ids}`, { accept: "text/html", signal })).text();
      return [
        h(
          "div",
          { class: "actions" },
          h(
            "button",
            { onclick: () => save(`${id}-report.html`, new Blob([html], { type: "text/html" })) },
            "Save the report",
          ),
          h("button", { class: "quiet", onclick: () => print() }, "Print, or save as PDF"),
          // A study that hides small counts names nobody.
          (study.report?.smallestCount ?? 1) <= 1 &&
            h(
              "button",
              { class: "link", onclick: () => show(!ids) },
              ids ? "Leave out the ids" : "Name the most influential sets",
            ),
        ),
        embedded(html),
      ];
    });
  main.append(place);
  await show(false);
}

import { json } from "../api.js";
import { fill, h, soft } from "../dom.js";
import { may } from "../roles.js";
import { designLine, home } from "../study.js";
import { table } from "../table.js";

/** @type {Page} */
export async function studies(main, signal, _, caller) {
  /** @type {{studies: Status[]}} */
  const { studies } = await json("/studies", { signal });
  const rows = studies.map((each) => [
    h("a", { href: home(each) }, each.study.name ?? each.id),
    designLine(each.study),
    each.counts.people,
    each.counts.cases,
    each.revision,
  ]);
  fill(
    main,
    h("h1", {}, "Studies"),
    h(
      "section",
      {},
      rows.length > 0
        ? table(["Study", "Design", "People", "Cases", "Revision"], rows, { file: "studies" })
        : soft("There is no study yet."),
      may(caller, ["analyst"]) &&
        h(
          "p",
          {},
          h("a", { href: "#/new" }, "Create a study from a file"),
          ", or ",
          h("a", { href: "#/plan" }, "compare designs"),
          " first.",
        ),
    ),
  );
}

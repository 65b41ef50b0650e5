/** Shows the page that the address names. */
import { ApiError, json, pastedToken, setToken, signedIn } from "./api.js";
import { fill, h, notice, section, soft } from "./dom.js";
import { failure, field, form } from "./forms.js";
import { forget } from "./kept.js";
import { admin } from "./pages/admin.js";
import { batches } from "./pages/batches.js";
import { newStudy } from "./pages/create.js";
import { data } from "./pages/data.js";
import { lab } from "./pages/lab.js";
import { models } from "./pages/models.js";
import { overview } from "./pages/overview.js";
import { planner } from "./pages/planner.js";
import { report } from "./pages/report.js";
import { sets } from "./pages/sets.js";
import { studies } from "./pages/studies.js";
import { may } from "./roles.js";
import { beginSignOn, finishSignOn, identityProvider } from "./sign-on.js";

/** @type {Record<string, Page | undefined>} */
const PAGES = {
  "/": studies,
  "/new": newStudy,
  "/plan": planner,
  "/studies/*": overview,
  "/studies/*/models": models,
  "/studies/*/sets": sets,
  "/studies/*/data": data,
  "/studies/*/batches": batches,
  "/studies/*/lab": lab,
  "/studies/*/report": report,
  "/studies/*/admin": admin,
};

let current = new AbortController();

/** The roles of whoever is signed in, in any study. @type {{roles: string[]} | null} */
let caller = null;

/** @param {string | null} token */
function changeCaller(token) {
  setToken(token === null ? null : pastedToken(token));
  caller = null;
  forget();
}

function offerLinks() {
  for (const link of document.querySelectorAll("header nav a"))
    link.toggleAttribute(
      "hidden",
      !signedIn() || (link.hasAttribute("data-analyst") && !(caller && may(caller, ["analyst"]))),
    );
}

/** @param {HTMLElement} main @param {boolean} refused */
async function signIn(main, refused) {
  const provider = await identityProvider().catch(() => null);
  /** @param {FormData} values */
  function submit(values) {
    changeCaller(String(values.get("token")));
    route();
  }
  fill(
    main,
    h("h1", {}, "Sign in"),
    provider &&
      section("Your organisation", h("button", { onclick: () => beginSignOn(provider) }, "Use single sign-on")),
    section(
      "Token",
      refused && notice("That token was not accepted.", "failed"),
      soft("Open the link that `countermatch up` or `countermatch link` prints, or paste the token from stack.json."),
      form(
        submit,
        h(
          "div",
          { class: "fields" },
          field("Token", h("input", { name: "token", type: "password", required: true, autocomplete: "off" })),
          h("div", {}, h("button", {}, "Sign in")),
        ),
      ),
    ),
  );
}

/** A link carries its token after the #, which is never sent to a server. It is taken out of the address at once. */
function takeAddress() {
  const [given, query] = location.hash.slice(1).split("?");
  const token = new URLSearchParams(query).get("token");
  const signingOut = given === "/sign-out";
  const path = signingOut ? "/" : given || "/";
  if (token !== null || signingOut) {
    changeCaller(token);
    history.replaceState(null, "", `#${path}`);
  }
  return path;
}

async function route() {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  const path = takeAddress();
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  // Each page has an element of its own, so one that answers late cannot draw over the next.
  const place = h("div", {}, soft("Loading…"));
  fill(main, place).focus({ preventScroll: true });
  document.title = "Countermatch";
  offerLinks();
  if (!signedIn()) return signIn(place, false);
  const study = /^\/studies\/([\w.-]+)/.exec(path)?.[1] ?? "";
  const page = PAGES[study ? path.replace(`/studies/${study}`, "/studies/*") : path];
  try {
    if (!page) throw new Error("There is no such page.");
    const known = caller ?? { roles: (await json("/studies", { signal })).roles };
    caller = known;
    offerLinks();
    await page(place, signal, study, known);
  } catch (error) {
    if (error instanceof ApiError && error.status === 401) signIn(place, true);
    else
      fill(
        place,
        failure(error),
        h(
          "div",
          { class: "actions" },
          h("button", { onclick: route }, "Try again"),
          h("a", { href: "#/" }, "See all studies"),
        ),
      );
  }
}

addEventListener("hashchange", route);
finishSignOn().then(route, (error) =>
  fill(
    /** @type {HTMLElement} */ (document.querySelector("main")),
    failure(error),
    h("p", {}, h("a", { href: "./" }, "Start again")),
  ),
);

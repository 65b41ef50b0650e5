/** The part of a new study's form that says who is followed, when, and to what. A draft may leave some of it open. */
import { h } from "../dom.js";
import { field, select } from "../forms.js";

const OPEN = "?";
const ROLES = ["id", "entry", "exit", "event", "birth"];
const SETTINGS = ["rows", "dates", "decimal"];

/** @type {Record<string, string>} */
const LABELS = {
  "column-id": "Id column",
  "column-entry": "Entry column",
  "column-exit": "Exit column",
  "column-event": "Event column",
  "column-birth": "Birth column",
  eventValues: "Codes that mean a case",
  dates: "Dates such as 03/04/2020",
  decimal: "Numbers such as 1,234",
};

const ROW_NAMES = "row.names";

/** @param {Draft} draft */
const needsIds = ({ rowNames }) =>
  `The services need an id for each person. ${rowNames ? "Choose R's row names, if each person will have the same one in every later extract. Otherwise add" : "Add"} a column of ids to the file, and choose it again.`;

/** The study's key for a role: the event is either a code or a date. @param {string} role @param {FormData | Map<string, string>} values */
const keyOf = (role, values) => (role === "event" ? String(values.get("event-kind")) : role);

/** Whether the rest of a draft depends on this control. @param {string} name */
export const redrafts = (name) => name.startsWith("column-") || name === "event-kind" || SETTINGS.includes(name);

/** What the user has settled, as the query of a draft. @param {Map<string, string>} typed */
export function hints(typed) {
  const chosen = [
    ...ROLES.map((role) => [keyOf(role, typed), typed.get(`column-${role}`)]),
    ...SETTINGS.map((name) => [name, typed.get(name)]),
  ];
  return Object.fromEntries(
    chosen.filter(([, value]) => value !== undefined && value !== OPEN).map(([key, value]) => [key, value || "none"]),
  );
}

/** The keys of the study that these fields give. @param {FormData} values */
export function followUp(values) {
  const rows = String(values.get("rows"));
  const columns = ROLES.map((role) => [keyOf(role, values), String(values.get(`column-${role}`))]);
  return {
    rows,
    events: rows === "intervals" && values.get("events") === "first" ? "first" : undefined,
    timescale: String(values.get("timescale")),
    columns: Object.fromEntries(columns.filter(([, name]) => name)),
  };
}

/** What to tell a user who has not settled everything; null if they have. @param {Draft} draft @param {FormData} values */
export function stillOpen(draft, values) {
  if (values.get("column-id") === OPEN && !draft.study.columns?.id) return needsIds(draft);
  const codesOpen =
    draft.open.some(({ key }) => key === "eventValues") &&
    values.get("event-kind") === "event" &&
    !String(values.get("eventValues")).trim();
  const open = Object.keys(LABELS).filter((name) => (name === "eventValues" ? codesOpen : values.get(name) === OPEN));
  return open.length > 0 ? `Still to choose: ${open.map((name) => LABELS[name].toLowerCase()).join("; ")}.` : null;
}

/** @param {Draft} draft @param {boolean} stored whether the people are to be stored, and so need ids */
export function followUpFields(draft, stored) {
  const { study, columns, open, remarks } = draft;
  const kind = study.columns?.eventDate ? "eventDate" : "event";
  const opening = (/** @type {string} */ key) => open.find((each) => each.key === key);
  /** @param {string} key @param {HTMLInputElement | HTMLSelectElement} control @param {string | undefined} demand */
  const explained = (key, control, demand = undefined) => {
    const doubt = opening(key);
    const candidates = doubt?.candidates.length ? `. Candidates: ${doubt.candidates.join(", ")}` : "";
    const notes = demand ? [demand] : [doubt && `Open: ${doubt.why}${candidates}.`, remarks[key]];
    return h(
      "div",
      { class: doubt || demand ? "open" : undefined },
      field(LABELS[control.name], control),
      notes.map((note) => note && h("small", {}, note)),
    );
  };
  /** @param {string} role */
  const column = (role) => {
    const key = role === "event" ? kind : role;
    const optional = role === "entry" || role === "birth" || (role === "id" && !stored);
    const chosen = study.columns?.[key] ?? (optional ? "" : OPEN);
    /** @type {[string, string][]} */
    const first = chosen === OPEN ? [[OPEN, "choose…"]] : [];
    if (optional) first.push(["", "none"]);
    const names = new Set([...(opening(`columns.${key}`)?.candidates ?? []), ...columns.map(({ name }) => name)]);
    names.delete(ROW_NAMES);
    if (role === "id" && draft.rowNames) first.push([ROW_NAMES, "R's row names"]);
    const control = select(`column-${role}`, [...first, ...names], chosen);
    return explained(
      `columns.${key}`,
      control,
      role === "id" && stored && !study.columns?.id ? needsIds(draft) : undefined,
    );
  };
  /** @param {"dates" | "decimal"} name @param {[string, string][]} options */
  const format = (name, options) => {
    const unsure = opening(`format.${name}`);
    /** @type {[string, string]} */
    const first = unsure ? [OPEN, "choose…"] : ["detect", "tell from the file"];
    return explained(`format.${name}`, select(name, [first, ...options], study.format?.[name]));
  };
  const codes = h("input", {
    name: "eventValues",
    placeholder: kind === "eventDate" ? "not needed" : opening("eventValues") ? "choose…" : "1, true or yes",
  });
  return h(
    "div",
    { class: "fields explained" },
    ["id", "entry", "exit", "birth"].map(column),
    field(
      "Time scale",
      select("timescale", [["time", "as given"], "age", ["sinceEntry", "since entry"]], study.timescale),
    ),
    column("event"),
    field(
      "The event column holds",
      select(
        "event-kind",
        [
          ["event", "a code"],
          ["eventDate", "the date, if any"],
        ],
        kind,
      ),
    ),
    explained("eventValues", codes),
    field(
      "A row is",
      select(
        "rows",
        [
          ["people", "a person"],
          ["intervals", "a start-stop interval"],
        ],
        study.rows,
      ),
    ),
    study.rows === "intervals" &&
      field(
        "Rows after a person's event",
        select(
          "events",
          [
            ["", "are refused"],
            ["first", "are dropped"],
          ],
          study.events,
        ),
      ),
    format("dates", [
      ["dmy", "day first"],
      ["mdy", "month first"],
    ]),
    format("decimal", [
      ["point", "decimal point"],
      ["comma", "decimal comma"],
    ]),
  );
}

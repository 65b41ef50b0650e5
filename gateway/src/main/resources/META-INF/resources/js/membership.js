/** Says in words why someone is in a set. */
import { count, shown } from "./format.js";

/** The sets table numbers the strata of a number from 0. This gives their ranges. @param {Definition["design"]} design @param {string} stratum */
export function stratumName({ by, cuts }, stratum) {
  if (by === undefined) return stratum;
  if (cuts === undefined) return `${by} = ${stratum}`;
  /** @type {{resolved?: number | (number | string)[], riskSetQuantiles?: number}} */
  const keys = typeof cuts === "object" && !Array.isArray(cuts) ? cuts : { resolved: cuts };
  const index = Number(stratum);
  if (keys.riskSetQuantiles) return `${by} in group ${index + 1} of ${keys.riskSetQuantiles}, from the lowest`;
  const bounds = [keys.resolved ?? []].flat().map(Number);
  const [above, upTo] = [bounds[index - 1], bounds[index]];
  if (above === undefined && upTo === undefined) return `any ${by}`;
  return [by, above !== undefined && `above ${shown(above)}`, upTo !== undefined && `up to ${shown(upTo)}`]
    .filter(Boolean)
    .join(" ");
}

/** @param {Definition["design"]} design @param {ListedSet} set @param {string} person */
export function whyMember(design, { time, members }, person) {
  const member = members.find(({ id }) => id === person);
  if (!member) return `${person} is not in this set.`;
  const when = time === null ? "" : ` at ${typeof time === "number" ? `time ${shown(time)}` : time}`;
  if (member.case) return `${person} is a case${when}.`;
  const stratum = design.by === undefined ? "" : ` in the stratum “${stratumName(design, member.stratum)}”`;
  if (design.type === "caseCohort") return `${person} was drawn at random for the subcohort${stratum}.`;
  const cases = members.filter((each) => each.case).map(({ id }) => id);
  const matched = (design.match ?? []).map((each) => (typeof each === "string" ? each : each.variable));
  const reason = design.base
    ? `was${stratum} in the same ${design.base} as ${count(cases.length, "case")}`
    : `was at risk${stratum} when ${cases.length === 1 ? `${cases[0]} became a case` : `${shown(cases.length)} people became cases`}${when}`;
  const { atRisk, sampled, weight } = member;
  const drawn =
    atRisk && sampled ? ` Of the ${count(atRisk, "such person", "such people")}, the set has ${shown(sampled)}.` : "";
  const stands = weight ? ` ${person} stands for ${count(weight, "person", "people")}.` : "";
  return `${person} is a control, who ${reason}${matched.length > 0 ? `, and matched on ${matched.join(", ")}` : ""}.${drawn}${stands}`;
}

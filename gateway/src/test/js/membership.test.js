import assert from "node:assert/strict";
import test from "node:test";
import { stratumName, whyMember } from "../../main/resources/META-INF/resources/js/membership.js";

const members = [
  { id: "c", case: 1, stratum: "0", atRisk: 10, sampled: 2, weight: 5 },
  { id: "k", case: 0, stratum: "1", atRisk: 3617, sampled: 2, weight: 1808.5 },
];

test("a number's strata are named by their ranges", () => {
  const design = { by: "years", cuts: { caseQuantiles: 3, resolved: [2, 7.5] } };
  assert.deepEqual(
    ["0", "1", "2"].map((each) => stratumName(design, each)),
    ["years up to 2", "years above 2 up to 7.500", "years above 7.500"],
  );
  assert.equal(stratumName({ by: "years", cuts: 0 }, "1"), "years above 0");
  assert.equal(
    stratumName({ by: "years", cuts: { riskSetQuantiles: 4 } }, "3"),
    "years in group 4 of 4, from the lowest",
  );
  assert.equal(stratumName({ by: "stage" }, "0"), "stage = 0");
});

test("a control was at risk, and stands for their stratum", () =>
  assert.equal(
    whyMember({ by: "job", match: ["sex", { variable: "birth", within: 1 }] }, { time: "2001-02-03", members }, "k"),
    "k is a control, who was at risk in the stratum “job = 1” when c became a case at 2001-02-03, and matched on sex, birth. Of the 3,617 such people, the set has 2. k stands for 1,808.5 people.",
  ));

test("a case, a study base and a subcohort have their own words", () => {
  assert.equal(whyMember({}, { time: 4, members }, "c"), "c is a case at time 4.");
  assert.match(
    whyMember({ base: "school" }, { time: null, members }, "k"),
    /^k is a control, who was in the same school as 1 case\./,
  );
  assert.equal(
    whyMember({ type: "caseCohort" }, { time: null, members }, "k"),
    "k was drawn at random for the subcohort.",
  );
});

import assert from "node:assert/strict";
import test from "node:test";
import { recommended } from "../../main/resources/META-INF/resources/js/pages/plan-view.js";

const rows = [
  ["small", "X", 2, 0.9],
  ["small", "Z", 2, 0.4],
  ["simple", "X", 2, null],
  ["simple", "Z", 2, 0.5],
  ["large", "Z", 6, 0.8],
  ["fullCohort", "Z", 100, 1],
].map(([design, parameter, measured, efficiency]) => ({ design, parameter, measured, efficiency }));

test("the design is the best for the chosen coefficient that can be paid for", () => {
  assert.equal(recommended(rows, { target: "Z" }).design, "large");
  assert.equal(recommended(rows, { target: "Z", budget: 500, cases: 100 }).design, "simple");
  assert.equal(recommended(rows, { target: "X", budget: 500, cases: 100 }).design, "small");
  assert.equal(recommended(rows, { target: "Z", budget: 1 }), undefined);
});

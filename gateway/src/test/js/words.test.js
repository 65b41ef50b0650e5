import assert from "node:assert/strict";
import test from "node:test";
import { pastedToken } from "../../main/resources/META-INF/resources/js/api.js";
import { count, relabelled, shown } from "../../main/resources/META-INF/resources/js/format.js";
import { receiptText } from "../../main/resources/META-INF/resources/js/writes.js";

test("a large weight keeps its half", () => assert.equal(shown(3617 / 2), "1,808.5"));

test("one thing is in the singular", () =>
  assert.deepEqual([count(1, "member"), count(1200, "person", "people")], ["1 member", "1,200 people"]));

test("a pasted token loses its quotes", () => {
  for (const text of [" “a-b_c” ", '"a-b_c",', "‘a-b_c’", "a-b_c\n"]) assert.equal(pastedToken(text), "a-b_c");
});

test("a refusal names the form's label in place of a key", () => {
  const labels = { id: "Study id", "models.*.excess[]": "Excess terms" };
  assert.equal(relabelled("study: models.main.excess[2] is empty", labels), "“Excess terms” is empty");
  assert.equal(relabelled("idle is no key", labels), "idle is no key");
});

test("a receipt is in whole sentences", () => {
  assert.equal(
    receiptText({ dryRun: true, rows: 2, summary: "nothing changed" }),
    "2 rows read. The study has all of this already, so nothing would change.",
  );
  assert.equal(
    receiptText({ dryRun: false, rows: 0, summary: "271 people changed", revision: 4 }),
    "Stored: 271 people changed. The study is at revision 4.",
  );
});

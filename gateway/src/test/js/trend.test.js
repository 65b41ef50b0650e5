import assert from "node:assert/strict";
import test from "node:test";
import { sinceLastEdit } from "../../main/resources/META-INF/resources/js/trend.js";

const fit = (revision, definition, ...names) => ({
  revision,
  definition,
  coefficients: names.map((name) => ({ name })),
});
const kept = (...history) => sinceLastEdit(history).map(({ revision }) => revision);

test("an edit starts a new line, though the names stay", () =>
  assert.deepEqual(kept(fit(1, "a", "x"), fit(2, "b", "x"), fit(3, "a", "x"), fit(4, "a", "x")), [3, 4]));

test("a level that arrives with the data does not", () =>
  assert.deepEqual(kept(fit(1, "a", "x"), fit(2, "a", "x", "g[3]")), [1, 2]));

test("fits with no definition go by their names", () => {
  assert.deepEqual(kept(fit(1, null, "x", "z"), fit(2, null, "x"), fit(3, "a", "x")), [2, 3]);
  assert.deepEqual(kept(), []);
});

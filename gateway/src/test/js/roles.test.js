import assert from "node:assert/strict";
import test from "node:test";
import { demand, may, reverter } from "../../main/resources/META-INF/resources/js/roles.js";

test("an admin may do what any role may", () => {
  assert.ok(may({ roles: ["admin"] }, ["lab"]));
  assert.throws(() => demand({ roles: ["viewer"] }, ["analyst"]), /for the role analyst/);
});

test("an analyst reverts the study, a registry its data, and nobody an erasure or the first revision", () => {
  const by = (revision, table, counts = {}) => reverter({ revision, table, counts }, 1);
  assert.deepEqual(
    [
      by(2, "study"),
      by(2, "revert", { definition: 1 }),
      by(2, "revert"),
      by(2, "subjects"),
      by(2, "erasure"),
      by(1, "study"),
    ],
    ["analyst", "analyst", "registry", "registry", null, null],
  );
});

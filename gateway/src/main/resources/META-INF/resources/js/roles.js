/** What a caller's roles let them do. The gateway decides; this only keeps from offering what it would refuse. */

/** An admin may do everything. @param {{roles: string[]}} caller @param {string[]} roles */
export const may = (caller, roles) => caller.roles.some((role) => role === "admin" || roles.includes(role));

/** @param {{roles: string[]}} caller @param {string[]} roles */
export function demand(caller, roles) {
  if (!may(caller, roles)) throw new Error(`This page is for the role ${roles.join(" or ")}, which you do not have.`);
}

/** The role that may take a revision back; null if none can. @param {Revision} revision @param {number} first the one that made the study */
export function reverter({ revision, table, counts }, first) {
  if (revision <= first || /erasure|rebuild|upgrade|reopen/.test(table)) return null;
  return table === "study" || (table === "revert" && "definition" in counts) ? "analyst" : "registry";
}

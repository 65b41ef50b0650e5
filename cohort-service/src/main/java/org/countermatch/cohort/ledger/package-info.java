/** Every write as a transaction: uploads, reverts, erasures, upgrades and the lab's. */
@NullMarked
package org.countermatch.cohort.ledger;

import org.jspecify.annotations.NullMarked;

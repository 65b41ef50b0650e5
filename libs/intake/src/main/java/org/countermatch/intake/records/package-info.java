/** The table of coded records: reading it, holding it offline, and code lists in files. */
@NullMarked
package org.countermatch.intake.records;

import org.jspecify.annotations.NullMarked;

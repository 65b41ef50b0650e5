/** The table of coded records: reading it, holding it offline, and code lists in files. */
@NullMarked
package org.countermatch.tables.records;

import org.jspecify.annotations.NullMarked;

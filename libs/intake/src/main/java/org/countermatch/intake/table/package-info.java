/** Any table, read row by row: its columns, and its cells as numbers, dates and levels. */
@NullMarked
package org.countermatch.intake.table;

import org.jspecify.annotations.NullMarked;

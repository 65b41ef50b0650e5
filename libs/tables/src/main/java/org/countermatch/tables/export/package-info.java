/** A study and its data as files that the command reads back to the same result. */
@NullMarked
package org.countermatch.tables.export;

import org.jspecify.annotations.NullMarked;

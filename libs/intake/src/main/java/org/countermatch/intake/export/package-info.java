/** A study and its data as files that the command reads back to the same result. */
@NullMarked
package org.countermatch.intake.export;

import org.jspecify.annotations.NullMarked;

/** Judges whether a value, a level or a column's name may be something other than it seems. It reads no file. */
@NullMarked
package org.countermatch.intake.doubt;

import org.jspecify.annotations.NullMarked;

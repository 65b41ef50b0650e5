/** Gathers a long table's rows by person, in bounded memory. */
@NullMarked
package org.countermatch.intake.grouping;

import org.jspecify.annotations.NullMarked;

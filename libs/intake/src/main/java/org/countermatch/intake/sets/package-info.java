/** Reads a table of sets, Countermatch's own or another tool's. */
@NullMarked
package org.countermatch.intake.sets;

import org.jspecify.annotations.NullMarked;

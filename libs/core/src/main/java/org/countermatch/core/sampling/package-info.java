/** Draws a set for each case, and keeps the sets right as the cohort changes. */
@NullMarked
package org.countermatch.core.sampling;

import org.jspecify.annotations.NullMarked;

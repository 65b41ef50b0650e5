/** Cumulative baseline hazards and their variances. */
@NullMarked
package org.countermatch.core.fit.hazard;

import org.jspecify.annotations.NullMarked;

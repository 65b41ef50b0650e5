/** The stored values of panels, with their past. */
@NullMarked
package org.countermatch.cohort.panel;

import org.jspecify.annotations.NullMarked;

/** One person's history or exposure, as a run of numbers, and its value at a time. */
@NullMarked
package org.countermatch.core.series;

import org.jspecify.annotations.NullMarked;

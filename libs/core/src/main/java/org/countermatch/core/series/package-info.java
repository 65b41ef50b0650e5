/** One person's history, exposure or coded records, as a run of numbers, and its value at a time. */
@NullMarked
package org.countermatch.core.series;

import org.jspecify.annotations.NullMarked;

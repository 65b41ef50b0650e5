/** Tells the writes that are usually slips. */
@NullMarked
package org.countermatch.cohort.slips;

import org.jspecify.annotations.NullMarked;

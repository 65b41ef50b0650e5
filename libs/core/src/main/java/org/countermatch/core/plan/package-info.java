/** Compares designs before anyone is measured: exactly on a described population, or by drawing from a real cohort. */
@NullMarked
package org.countermatch.core.plan;

import org.jspecify.annotations.NullMarked;

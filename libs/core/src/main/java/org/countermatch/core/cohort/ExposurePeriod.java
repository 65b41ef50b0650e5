package org.countermatch.core.cohort;

import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * A spell of exposure, on the same axis as entry and exit.
 *
 * @param end null: it goes on
 * @param intensity null: not yet collected
 */
public record ExposurePeriod(
        Moment start, @Nullable Moment end, @Nullable Double intensity) {}

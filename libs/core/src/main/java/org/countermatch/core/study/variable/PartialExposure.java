package org.countermatch.core.study.variable;

import org.jspecify.annotations.Nullable;

/** An exposure of which only a part counts. It reads the same data as the whole, and differs in its value. */
public sealed interface PartialExposure extends Variable permits WindowedExposure, ExposureAtAges {
    Variable whole();

    @Override
    default String name() {
        return whole().name();
    }

    @Override
    default boolean measured() {
        return whole().measured();
    }

    @Override
    default Source source() {
        return whole().source();
    }

    @Override
    default String series() {
        return whole().series();
    }

    @Override
    default boolean glides() {
        return true;
    }

    @Override
    default boolean collected(PersonData person) {
        return whole().collected(person);
    }

    @Override
    default @Nullable Object dataOf(PersonData person) {
        return whole().dataOf(person);
    }

    @Override
    default boolean readsIntensity() {
        return whole().readsIntensity();
    }
}

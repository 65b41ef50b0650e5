package org.countermatch.core.study.variable;

import org.jspecify.annotations.Nullable;

/**
 * A variable with another value of one key, as sets carry it for a sensitivity analysis.
 *
 * @param name such as dose[lag=10], which no declared variable can have
 * @param variable under its own name
 */
public record Varied(String name, Variable variable) implements Variable {
    @Override
    public boolean measured() {
        return variable.measured();
    }

    @Override
    public Source source() {
        return variable.source();
    }

    @Override
    public String series() {
        return variable.series();
    }

    @Override
    public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        return variable.valueAt(person, calendarTime, merging);
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        return variable.phaseAt(person, calendarTime, merging);
    }

    @Override
    public boolean collected(PersonData person) {
        return variable.collected(person);
    }

    @Override
    public @Nullable Object dataOf(PersonData person) {
        return variable.dataOf(person);
    }
}

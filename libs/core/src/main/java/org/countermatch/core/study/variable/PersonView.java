package org.countermatch.core.study.variable;

import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** A person's data as it is, but for what an implementation overrides. */
public interface PersonView extends PersonData {
    PersonData person();

    @Override
    default @Nullable Object cell(Variable.Fixed variable) {
        return person().cell(variable);
    }

    @Override
    default @Nullable HistorySeries history(String name) {
        return person().history(name);
    }

    @Override
    default @Nullable ExposureSeries exposure(String name) {
        return person().exposure(name);
    }

    @Override
    default RecordSeries records(String list) {
        return person().records(list);
    }

    @Override
    default double entry() {
        return person().entry();
    }

    @Override
    default double birth() {
        return person().birth();
    }

    @Override
    default boolean dates() {
        return person().dates();
    }
}

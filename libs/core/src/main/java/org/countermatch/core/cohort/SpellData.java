package org.countermatch.core.cohort;

import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** A person's data during one of their start-stop rows, which has the values that are known for everyone. */
record SpellData(PersonData person, Spell spell) implements PersonData {
    @Override
    public @Nullable Object cell(Variable.Fixed variable) {
        return variable.measured() ? person.cell(variable) : spell.values().get(variable.name());
    }

    @Override
    public @Nullable HistorySeries history(String name) {
        return person.history(name);
    }

    @Override
    public @Nullable ExposureSeries exposure(String name) {
        return person.exposure(name);
    }

    @Override
    public RecordSeries records(String list) {
        return person.records(list);
    }

    @Override
    public double birth() {
        return person.birth();
    }

    @Override
    public boolean dates() {
        return person.dates();
    }

    @Override
    public double entry() {
        return person.entry();
    }
}

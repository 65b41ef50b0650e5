package org.countermatch.core.cohort;

import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.PersonView;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** A person's data during one of their start-stop rows, which has the values that are known for everyone. */
record SpellData(PersonData person, Spell spell) implements PersonView {
    @Override
    public @Nullable Object cell(Variable.Fixed variable) {
        return variable.measured() ? person.cell(variable) : spell.values().get(variable.name());
    }
}

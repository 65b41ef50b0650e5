package org.countermatch.core.study.variable;

import java.util.List;
import java.util.Optional;

/** The plate on which someone was assayed for a model's analyte. Formulas call it batch, unless the study declares that name. */
public record Plate(String name) implements Variable.OfPanel {
    public static final Plate BATCH = new Plate("batch");

    @Override
    public Optional<Category> asCategory() {
        return Optional.of(new Category(name, true, name, null, List.of()));
    }
}

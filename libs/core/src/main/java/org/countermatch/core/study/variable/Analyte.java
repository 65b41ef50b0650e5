package org.countermatch.core.study.variable;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One analyte of a panel, which a formula names as {@code proteins["IL-6"]} and reads as any measured number. */
public record Analyte(Panel panel, String label) implements Variable.OfPanel {
    private static final Pattern NAME = Pattern.compile("([^\\[]+)\\[\"(.+)\"]");

    /** Empty unless the name is a panel's with a label. */
    static Optional<Variable> named(String name, Function<String, @Nullable Variable> declared) {
        Matcher parts = NAME.matcher(name);
        return parts.matches() && declared.apply(parts.group(1)) instanceof Panel panel
                ? Optional.of(new Analyte(panel, parts.group(2)))
                : Optional.empty();
    }

    @Override
    public String name() {
        return panel.name() + "[\"" + label + "\"]";
    }
}

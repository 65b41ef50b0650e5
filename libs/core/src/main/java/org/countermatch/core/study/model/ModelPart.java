package org.countermatch.core.study.model;

/** Where a term stands in a model, which says what its coefficients mean and how they are named. */
public enum ModelPart {
    FORMULA(""),
    EXCESS("err"),
    MODIFIER("mod");

    private final String mark;

    ModelPart(String mark) {
        this.mark = mark;
    }

    /** That which a coefficient is of. */
    public static ModelPart of(String coefficient) {
        return coefficient.startsWith("err(") ? EXCESS : coefficient.startsWith("mod(") ? MODIFIER : FORMULA;
    }

    /** The name of a term, or of one of its columns, in this part. */
    public String named(String name) {
        return mark.isEmpty() ? name : mark + "(" + name + ")";
    }
}

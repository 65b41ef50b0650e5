package org.countermatch.core.formula;

/** One column: the value of an expression. */
public record Computed(Expression argument) implements Transform {
    @Override
    public String text() {
        return argument.text();
    }

    @Override
    public double[] column(Inputs rows, String label) {
        return argument.on(rows);
    }
}

package org.countermatch.core.formula;

/** Rows of values, by the variable's name. */
public interface Inputs {
    int size();
    /** A new array. */
    double[] numbers(String name);

    String[] levels(String name);
}

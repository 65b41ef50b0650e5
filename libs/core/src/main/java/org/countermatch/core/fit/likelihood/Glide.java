package org.countermatch.core.fit.likelihood;

/** The columns of a Cox fit's rows whose values move from one instant to the next, as a cumulative exposure does. */
public interface Glide {
    boolean moves(int row);

    /** All the model's columns for some rows that move, at one time. */
    double[][] cells(int[] rows, double time);
}

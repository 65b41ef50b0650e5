package org.countermatch.core.fit.likelihood;

/**
 * One case of a fit.
 *
 * @param weight how many cases it stands for
 * @param score what its risk set adds to the gradient
 */
@SuppressWarnings("ArrayRecordComponent")
public record CaseScore(int row, double weight, double[] score) {}

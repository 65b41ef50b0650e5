package org.countermatch.core.study.variable;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a study says under a variable's name: the variable, and how its values are read and shown.
 *
 * @param missing the values that mean unknown; null if the study does not say, and empty if it says that all are real
 * @param belowDetection null unless it is a number that has a rule
 * @param inDays whether its lag or window is given in days
 */
public record Declaration(
        Variable variable,
        Wording wording,
        @Nullable List<String> missing,
        @Nullable BelowDetection belowDetection,
        boolean inDays) {}

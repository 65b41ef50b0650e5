/** The settings of a model: its terms, its risk model and its estimator. */
@NullMarked
package org.countermatch.core.study.model;

import org.jspecify.annotations.NullMarked;

/** The ways from observations to an estimate: plain, penalised, calibrated, or by the full likelihood. */
@NullMarked
package org.countermatch.core.fit.estimator;

import org.jspecify.annotations.NullMarked;

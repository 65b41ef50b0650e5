/** A {@code RiskModel} turns parameters into log relative risks, a {@code Likelihood} scores those, and neither knows the other's kind. */
@NullMarked
package org.countermatch.core.fit.likelihood;

import org.jspecify.annotations.NullMarked;

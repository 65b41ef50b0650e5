/** The steps around a fit: choosing its data and its estimator, and adding checks, contrasts and absolute risks. */
@NullMarked
package org.countermatch.core.fit.analysis;

import org.jspecify.annotations.NullMarked;

/** Small symmetric matrices, and the chi-square distribution. */
@NullMarked
package org.countermatch.core.fit.algebra;

import org.jspecify.annotations.NullMarked;

/** Profile bounds, and likelihood ratio and Wald tests. */
@NullMarked
package org.countermatch.core.fit.inference;

import org.jspecify.annotations.NullMarked;

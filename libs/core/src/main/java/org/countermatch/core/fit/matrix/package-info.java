/** From a model's terms to its columns. */
@NullMarked
package org.countermatch.core.fit.matrix;

import org.jspecify.annotations.NullMarked;

/** The sets or people that a model can use, and the weights that make up for those who were not measured. */
@NullMarked
package org.countermatch.core.fit.data;

import org.jspecify.annotations.NullMarked;

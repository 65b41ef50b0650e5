/** The designs that draw a set as a whole, each with its weights. */
@NullMarked
package org.countermatch.core.sampling.procedure;

import org.jspecify.annotations.NullMarked;

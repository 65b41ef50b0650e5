/** Each person's chance of being in a sample. */
@NullMarked
package org.countermatch.core.sampling.inclusion;

import org.jspecify.annotations.NullMarked;

/** The draw of each set, which follows the changes to its risk set. */
@NullMarked
package org.countermatch.core.sampling.draw;

import org.jspecify.annotations.NullMarked;

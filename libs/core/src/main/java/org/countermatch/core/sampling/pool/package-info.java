/** Who is at risk for a set, and how those of lowest priority are found among them. */
@NullMarked
package org.countermatch.core.sampling.pool;

import org.jspecify.annotations.NullMarked;

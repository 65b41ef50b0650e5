/** The search for a likelihood's maximum, wherever that lies. */
@NullMarked
package org.countermatch.core.fit.solve;

import org.jspecify.annotations.NullMarked;

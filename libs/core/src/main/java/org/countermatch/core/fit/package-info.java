/** An estimate, and the {@code Fitter} that makes one. No package below this one uses that class. */
@NullMarked
package org.countermatch.core.fit;

import org.jspecify.annotations.NullMarked;

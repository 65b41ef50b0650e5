/** What an update did to a sample, and the counts that are kept up from one to the next. */
@NullMarked
package org.countermatch.core.sampling.live;

import org.jspecify.annotations.NullMarked;

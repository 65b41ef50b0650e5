/** Keeps each study's sets in step with its cohort, and serves the sets, their changes and the worklist. */
@NullMarked
package org.countermatch.sampler;

import org.jspecify.annotations.NullMarked;

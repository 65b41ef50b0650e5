/** The people of a study: what is known of each, how it is amended, and where they stand at a given time. */
@NullMarked
package org.countermatch.core.cohort;

import org.jspecify.annotations.NullMarked;

/** The records of the registry feed that wait their turn. */
@NullMarked
package org.countermatch.cohort.feed;

import org.jspecify.annotations.NullMarked;

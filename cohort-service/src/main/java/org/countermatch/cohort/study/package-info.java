/** A stored study and its people, and the rules for changing its definition. */
@NullMarked
package org.countermatch.cohort.study;

import org.jspecify.annotations.NullMarked;

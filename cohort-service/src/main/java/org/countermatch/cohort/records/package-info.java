/** The stored records of a study, the counts of their codes, and the sources that they are pulled from. */
@NullMarked
package org.countermatch.cohort.records;

import org.jspecify.annotations.NullMarked;

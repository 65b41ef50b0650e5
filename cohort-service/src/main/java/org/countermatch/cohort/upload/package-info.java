/** One table on its way into a study: what it does to each person, its checks and its receipt. */
@NullMarked
package org.countermatch.cohort.upload;

import org.jspecify.annotations.NullMarked;

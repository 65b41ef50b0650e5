/** Users' files as a whole: a study, a cohort from several tables, a plan, a lab's batches, a record of the feed. */
@NullMarked
package org.countermatch.intake;

import org.jspecify.annotations.NullMarked;

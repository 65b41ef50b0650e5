/** The past of a study: its revisions, its people as they stood, and who has been erased. */
@NullMarked
package org.countermatch.cohort.history;

import org.jspecify.annotations.NullMarked;

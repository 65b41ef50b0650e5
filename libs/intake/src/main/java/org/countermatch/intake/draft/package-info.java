/**
 * Judges what a cohort file's columns are, by their names and their values. A key is settled only where both agree and
 * no other column would do as well; otherwise it is left open.
 */
@NullMarked
package org.countermatch.intake.draft;

import org.jspecify.annotations.NullMarked;

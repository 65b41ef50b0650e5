/** Reads and writes users' files: the study file, the tables of a cohort, sets and worklists. */
@NullMarked
package org.countermatch.tables;

import org.jspecify.annotations.NullMarked;

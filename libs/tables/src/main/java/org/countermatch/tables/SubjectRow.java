package org.countermatch.tables;

import java.util.Map;
import org.countermatch.core.cohort.Subject;

/**
 * One good row of the subjects table.
 *
 * @param measured offline, the measured variables that it has a value for
 * @param eventMissing whether its event cell is missing, and not a code
 */
record SubjectRow(long number, Subject subject, Map<String, Object> measured, boolean eventMissing) {}

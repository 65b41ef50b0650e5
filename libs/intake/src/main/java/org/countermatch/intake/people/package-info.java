/** The readers of the tables about people: subjects, measurements, histories, exposures and their like. */
@NullMarked
package org.countermatch.intake.people;

import org.jspecify.annotations.NullMarked;

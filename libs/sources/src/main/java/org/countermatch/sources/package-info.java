/** Finds the reader for a registry that is in OMOP, FHIR or NAACCR form. */
@NullMarked
package org.countermatch.sources;

import org.jspecify.annotations.NullMarked;

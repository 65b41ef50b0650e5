/** FHIR R4 Bulk Data, in a folder or from a server. */
@NullMarked
package org.countermatch.sources.fhir;

import org.jspecify.annotations.NullMarked;

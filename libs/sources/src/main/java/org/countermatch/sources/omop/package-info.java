/** The OMOP Common Data Model, 5.3 and 5.4, in a folder or a database. */
@NullMarked
package org.countermatch.sources.omop;

import org.jspecify.annotations.NullMarked;

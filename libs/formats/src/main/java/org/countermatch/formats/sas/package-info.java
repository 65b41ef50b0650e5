/** SAS's .sas7bdat files. */
@NullMarked
package org.countermatch.formats.sas;

import org.jspecify.annotations.NullMarked;

/**
 * SAS's .sas7bdat files. Parso is not used, since running out of memory ends a service: of 1,500 damaged copies of one file, its version 2.0.14
 * gave too few rows for 207, and ran out of a 24 MB heap on 3.
 */
@NullMarked
package org.countermatch.formats.sas;

import org.jspecify.annotations.NullMarked;

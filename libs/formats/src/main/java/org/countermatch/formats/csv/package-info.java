/** CSV and its kin. */
@NullMarked
package org.countermatch.formats.csv;

import org.jspecify.annotations.NullMarked;

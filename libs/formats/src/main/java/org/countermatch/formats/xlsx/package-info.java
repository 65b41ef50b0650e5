/** The cells of an xlsx workbook, through Apache POI's event reader. */
@NullMarked
package org.countermatch.formats.xlsx;

import org.jspecify.annotations.NullMarked;

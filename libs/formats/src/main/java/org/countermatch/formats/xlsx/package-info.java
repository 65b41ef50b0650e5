/**
 * The cells of an xlsx workbook, through Apache POI's event reader. What POI misreads or does not report is read here: where the parts are, the
 * strict format, the type of each cell, formulas with no saved result, and date formats.
 */
@NullMarked
package org.countermatch.formats.xlsx;

import org.jspecify.annotations.NullMarked;

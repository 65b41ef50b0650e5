/**
 * The cells of an xlsx workbook, as the file has them. The small readers for the JVM hide whether a formula ended in an
 * error and fail on cells that hold ISO dates, and Apache POI is some twenty megabytes, so this reads the XML itself.
 */
@NullMarked
package org.countermatch.formats.xlsx;

import org.jspecify.annotations.NullMarked;

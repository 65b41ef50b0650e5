/** Rows of cells, which is what every format gives. */
@NullMarked
package org.countermatch.formats.grid;

import org.jspecify.annotations.NullMarked;

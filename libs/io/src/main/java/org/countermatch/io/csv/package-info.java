/** The tables that are written as CSV. */
@NullMarked
package org.countermatch.io.csv;

import org.jspecify.annotations.NullMarked;

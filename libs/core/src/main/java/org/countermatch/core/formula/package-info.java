/** The functions of a formula: how they are read, and the columns that they make. It knows variables only by name. */
@NullMarked
package org.countermatch.core.formula;

import org.jspecify.annotations.NullMarked;

/** Stata's .dta files. */
@NullMarked
package org.countermatch.formats.stata;

import org.jspecify.annotations.NullMarked;

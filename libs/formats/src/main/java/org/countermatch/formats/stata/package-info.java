/** Stata's .dta files, which no maintained Java library reads. */
@NullMarked
package org.countermatch.formats.stata;

import org.jspecify.annotations.NullMarked;

/** SPSS's .sav and .zsav files. */
@NullMarked
package org.countermatch.formats.spss;

import org.jspecify.annotations.NullMarked;

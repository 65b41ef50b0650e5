/** SPSS's .sav and .zsav files. The library spss-reader does not read .zsav, and gives a long string as several columns. */
@NullMarked
package org.countermatch.formats.spss;

import org.jspecify.annotations.NullMarked;

/** The codes of records, and the lists that pick them out. */
@NullMarked
package org.countermatch.core.codes;

import org.jspecify.annotations.NullMarked;

/** The quick way through a delimited file that uses no more than separators, line ends and simple quotes. */
@NullMarked
package org.countermatch.tables.plain;

import org.jspecify.annotations.NullMarked;

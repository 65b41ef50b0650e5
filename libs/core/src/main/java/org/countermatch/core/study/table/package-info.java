/** What a study says of the tables that it is read from. */
@NullMarked
package org.countermatch.core.study.table;

import org.jspecify.annotations.NullMarked;

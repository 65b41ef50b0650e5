/** From observed people and their coded records to a cohort. */
@NullMarked
package org.countermatch.core.records;

import org.jspecify.annotations.NullMarked;

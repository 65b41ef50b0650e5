/** The routes. */
@NullMarked
package org.countermatch.cohort.http;

import org.jspecify.annotations.NullMarked;

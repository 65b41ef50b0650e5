/** A study's definition as a whole, and the checks that span its parts. */
@NullMarked
package org.countermatch.core.study;

import org.jspecify.annotations.NullMarked;

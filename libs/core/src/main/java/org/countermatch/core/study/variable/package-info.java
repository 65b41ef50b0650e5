/** The kinds of variable: what each reads of a person, and its value at a time. */
@NullMarked
package org.countermatch.core.study.variable;

import org.jspecify.annotations.NullMarked;

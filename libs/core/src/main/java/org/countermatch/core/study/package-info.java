/** A study's definition: its variables, its design and its models. */
@NullMarked
package org.countermatch.core.study;

import org.jspecify.annotations.NullMarked;

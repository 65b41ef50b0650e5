/** The {@code countermatch} command. */
@NullMarked
package org.countermatch.cli;

import org.jspecify.annotations.NullMarked;

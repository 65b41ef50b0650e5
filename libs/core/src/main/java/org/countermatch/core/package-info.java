/** What every part of the library shares: times, exact decimal arithmetic, and errors in a user's input. */
@NullMarked
package org.countermatch.core;

import org.jspecify.annotations.NullMarked;

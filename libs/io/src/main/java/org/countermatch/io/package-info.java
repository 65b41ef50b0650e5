/** Bytes from a user, as a source that can be read again and again, and as text. */
@NullMarked
package org.countermatch.io;

import org.jspecify.annotations.NullMarked;

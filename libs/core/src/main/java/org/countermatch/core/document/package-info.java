/** Reads a user's document, given as nested maps and lists, with errors that name the key. */
@NullMarked
package org.countermatch.core.document;

import org.jspecify.annotations.NullMarked;

/** Results laid out for people to read. */
@NullMarked
package org.countermatch.cli.text;

import org.jspecify.annotations.NullMarked;

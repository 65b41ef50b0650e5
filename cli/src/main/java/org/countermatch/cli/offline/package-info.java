/** The commands that work on files alone, with the same code as the services. */
@NullMarked
package org.countermatch.cli.offline;

import org.jspecify.annotations.NullMarked;

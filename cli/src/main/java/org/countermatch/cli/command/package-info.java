/** What every subcommand shares. */
@NullMarked
package org.countermatch.cli.command;

import org.jspecify.annotations.NullMarked;

/** A client of the gateway, and the commands that use it. */
@NullMarked
package org.countermatch.cli.client;

import org.jspecify.annotations.NullMarked;

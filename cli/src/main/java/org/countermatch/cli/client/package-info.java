/** A client of the gateway. */
@NullMarked
package org.countermatch.cli.client;

import org.jspecify.annotations.NullMarked;

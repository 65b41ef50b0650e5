/** A whole study on the local stack, with a simulated registry and a simulated lab. */
@NullMarked
package org.countermatch.cli.demo;

import org.jspecify.annotations.NullMarked;

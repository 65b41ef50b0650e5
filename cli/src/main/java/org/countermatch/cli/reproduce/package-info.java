/** The tables of the papers behind Countermatch, computed with its own code and set beside the printed figures. */
@NullMarked
package org.countermatch.cli.reproduce;

import org.jspecify.annotations.NullMarked;

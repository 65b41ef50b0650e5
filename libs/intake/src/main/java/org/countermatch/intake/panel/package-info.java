/** A panel's table in each layout that labs send, read into arrays. */
@NullMarked
package org.countermatch.intake.panel;

import org.jspecify.annotations.NullMarked;

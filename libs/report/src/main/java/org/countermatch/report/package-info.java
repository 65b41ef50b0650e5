/** A study and its estimates as one HTML file, and every plot that Java draws. */
@NullMarked
package org.countermatch.report;

import org.jspecify.annotations.NullMarked;

/** A study and its estimates as one HTML file, and every plot that Java draws. The markup is in the templates among its resources. */
@NullMarked
package org.countermatch.report;

import org.jspecify.annotations.NullMarked;

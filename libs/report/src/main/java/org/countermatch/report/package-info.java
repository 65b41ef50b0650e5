/** A study and its estimates as one HTML file, for the command and the gateway alike. */
@NullMarked
package org.countermatch.report;

import org.jspecify.annotations.NullMarked;

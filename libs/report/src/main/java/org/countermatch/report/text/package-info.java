/** How a report spells numbers, counts and citations. */
@NullMarked
package org.countermatch.report.text;

import org.jspecify.annotations.NullMarked;

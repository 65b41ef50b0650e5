/** The values of panels, in arrays: what each plate gave for each person, and which of those values are in use. */
@NullMarked
package org.countermatch.core.panel;

import org.jspecify.annotations.NullMarked;

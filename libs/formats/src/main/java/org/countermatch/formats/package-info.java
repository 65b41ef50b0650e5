/** Opens a file as the kind of grid that its first bytes say it is. */
@NullMarked
package org.countermatch.formats;

import org.jspecify.annotations.NullMarked;

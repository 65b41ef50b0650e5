/** JSON objects as rows. */
@NullMarked
package org.countermatch.formats.json;

import org.jspecify.annotations.NullMarked;

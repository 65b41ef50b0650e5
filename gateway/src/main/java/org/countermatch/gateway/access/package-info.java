/** Who is calling, what they may do, and the record of what they did. */
@NullMarked
package org.countermatch.gateway.access;

import org.jspecify.annotations.NullMarked;

/** The topic of estimates as server-sent events. */
@NullMarked
package org.countermatch.gateway.stream;

import org.jspecify.annotations.NullMarked;

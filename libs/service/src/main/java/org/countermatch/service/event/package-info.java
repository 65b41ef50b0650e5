/** The events of a revision. */
@NullMarked
package org.countermatch.service.event;

import org.jspecify.annotations.NullMarked;

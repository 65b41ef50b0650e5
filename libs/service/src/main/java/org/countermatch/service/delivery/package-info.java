/** Topics, and the outbox and inbox that deliver each event at least once and apply it exactly once. */
@NullMarked
package org.countermatch.service.delivery;

import org.jspecify.annotations.NullMarked;

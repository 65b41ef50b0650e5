/** The system of record. It validates what registries and labs send, stores each upload as one revision, and emits its events. */
@NullMarked
package org.countermatch.cohort;

import org.jspecify.annotations.NullMarked;

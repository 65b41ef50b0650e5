/** Takes uploads from the registry feed, and writes its dead letters. */
@NullMarked
package org.countermatch.cohort.kafka;

import org.jspecify.annotations.NullMarked;

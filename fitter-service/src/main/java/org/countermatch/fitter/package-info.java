/** Refits the studies that changed, keeps every estimate, and publishes the latest. */
@NullMarked
package org.countermatch.fitter;

import org.jspecify.annotations.NullMarked;

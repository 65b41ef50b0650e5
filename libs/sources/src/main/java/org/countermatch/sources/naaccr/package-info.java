/** NAACCR XML, the exchange format of North American cancer registries. */
@NullMarked
package org.countermatch.sources.naaccr;

import org.jspecify.annotations.NullMarked;

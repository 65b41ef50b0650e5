/** Passes requests on to the inner services. */
@NullMarked
package org.countermatch.gateway.proxy;

import org.jspecify.annotations.NullMarked;

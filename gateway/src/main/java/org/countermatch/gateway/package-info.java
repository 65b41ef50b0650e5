/** The one public door. It checks the token, passes each route to the service that owns it, and streams estimates. */
@NullMarked
package org.countermatch.gateway;

import org.jspecify.annotations.NullMarked;

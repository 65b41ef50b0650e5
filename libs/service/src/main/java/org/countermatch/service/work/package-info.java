/** The threads of a service, and their health. */
@NullMarked
package org.countermatch.service.work;

import org.jspecify.annotations.NullMarked;

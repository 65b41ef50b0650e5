/** What the four applications share over HTTP: problem documents, the bearer check, bodies and paging. */
@NullMarked
package org.countermatch.service.http;

import org.jspecify.annotations.NullMarked;

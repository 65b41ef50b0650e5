/** What the four applications share over HTTP: problem documents, the bearer check and paging. */
@NullMarked
package org.countermatch.web;

import org.jspecify.annotations.NullMarked;

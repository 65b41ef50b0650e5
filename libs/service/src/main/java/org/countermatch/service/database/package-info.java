/** Plain SQL in bulk, and getting past a database or a replica that has vanished without a word. */
@NullMarked
package org.countermatch.service.database;

import org.jspecify.annotations.NullMarked;

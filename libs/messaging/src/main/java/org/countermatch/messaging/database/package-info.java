/** Getting past a database or a replica that has vanished without a word. */
@NullMarked
package org.countermatch.messaging.database;

import org.jspecify.annotations.NullMarked;

/** The local stack: Kafka, PostgreSQL and the four services as child processes, on loopback, with all their data in one folder. */
@NullMarked
package org.countermatch.cli.stack;

import org.jspecify.annotations.NullMarked;

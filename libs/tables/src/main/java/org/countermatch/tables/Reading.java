package org.countermatch.tables;

import java.util.List;

/**
 * What there is to say of a table that has been read.
 *
 * @param rows how many rows of data it had
 */
public record Reading(long rows, List<String> ignoredColumns, List<String> warnings) {}

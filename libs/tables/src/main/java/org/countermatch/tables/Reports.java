package org.countermatch.tables;

import java.util.List;

/** All that one table says about people, for a table that is small enough to hold. */
public record Reports(Reading reading, List<Report> reports) {}

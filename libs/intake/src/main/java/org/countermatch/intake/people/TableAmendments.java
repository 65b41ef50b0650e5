package org.countermatch.intake.people;

import java.util.List;
import org.countermatch.intake.table.Reading;

/** All that one table says about people, for a table that is small enough to hold. */
public record TableAmendments(Reading reading, List<SourcedAmendment> reports) {}

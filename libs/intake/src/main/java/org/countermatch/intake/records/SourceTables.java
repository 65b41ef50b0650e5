package org.countermatch.intake.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;

/** How a study takes the tables that are made from an OMOP, FHIR or NAACCR source. */
public final class SourceTables {
    private SourceTables() {}

    /** The study to read them with: they have the standard columns, ISO dates and a row for each period of observation. */
    public static Study reading(Study study) {
        CohortRules rules = study.followUp();
        if (rules == null || rules.outcome() == null) {
            throw new InvalidInputException(
                    "a source does not say who is a case, so the study needs code lists and followUp.outcome; `countermatch init SOURCE` drafts them");
        }
        Study plain = study.without("columns", "format", "events").with("intervals", "rows");
        return study.document()
                .find("format", "missingDates")
                .map(dates -> plain.with(dates, "format", "missingDates"))
                .orElse(plain);
    }

    /** Tells one set of code lists from another, so that records which were fetched for the one are not taken for those of the other. */
    public static String fingerprint(Study study) {
        return UUID.nameUUIDFromBytes(
                        Json.write(study.document().find("codes").orElse("")).getBytes(UTF_8))
                .toString();
    }
}

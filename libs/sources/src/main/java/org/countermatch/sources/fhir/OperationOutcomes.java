package org.countermatch.sources.fhir;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;

/** Reads what a server says went wrong. */
final class OperationOutcomes {
    private static final Set<String> TRANSIENT =
            Set.of("transient", "lock-error", "no-store", "exception", "timeout", "incomplete", "throttled");

    private OperationOutcomes() {}

    /** The texts of an OperationOutcome's issues that are errors, or else of those that are not. */
    static List<String> issues(JsonNode outcome, boolean errors) {
        return outcome.path("issue")
                .valueStream()
                .filter(issue -> issue.path("severity").asText().matches("warning|information") != errors)
                .map(issue -> EventType.first(issue, List.of("/diagnostics", "/details/text", "/code"))
                        .asText()
                        .replaceAll("\\p{Cc}", " "))
                .map(text -> text.substring(0, Math.min(text.length(), 300)))
                .toList();
    }

    static boolean isTransient(JsonNode outcome) {
        return outcome.path("issue")
                .valueStream()
                .anyMatch(issue -> TRANSIENT.contains(issue.path("code").asText()));
    }
}

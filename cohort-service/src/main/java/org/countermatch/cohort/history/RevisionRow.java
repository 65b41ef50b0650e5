package org.countermatch.cohort.history;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.time.Instant;
import org.countermatch.core.Moment;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** One revision of a study: who made it, what it did, and how it left the definition and the horizon. */
@Entity(name = "Revision")
@IdClass(RevisionRow.Key.class)
public class RevisionRow {
    @Id
    String study = "";

    @Id
    long number;

    Instant time = Instant.EPOCH;
    String caller = "";
    String cause = "";
    String counts = "";
    /** Null where it is that of the revision before. */
    @Nullable
    String definition;

    @Nullable
    String completeThrough;

    /** The revision that a revert took back. */
    @Nullable
    Long undoes;

    /** What identifies one. */
    public record Key(String study, long number) {}

    /** As a caller sees it. The table is what was sent, or "study", "complete-through", "revert" and the like. */
    public record Listed(
            long revision,
            String time,
            String caller,
            String table,
            JsonNode counts,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Long undoes) {}

    public Listed listed() {
        return new Listed(number, time.toString(), caller, cause, Json.read(counts, JsonNode.class), undoes);
    }

    public String cause() {
        return cause;
    }

    public @Nullable Moment completeThrough() {
        return completeThrough == null ? null : Moment.parse(completeThrough);
    }
}

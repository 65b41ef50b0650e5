package org.countermatch.cohort.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.countermatch.cohort.slips.StoredNumbers;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** A study. Its row is locked by every write, which puts the study's revisions in one order. */
@Entity(name = "Study")
public class StudyRow {
    @Id
    public String id = "";

    public String definition = "";
    public long revision;

    public @Nullable String completeThrough;

    public @Nullable Long completeThroughVersion;

    public @Nullable Boolean dates;

    /** The JSON of {@link StoredLevels.Counts}; null until an upload counts them. */
    public @Nullable String levels;

    /** The JSON of the {@link Flow}'s counts. */
    @Nullable
    String flow;

    /** The JSON of what there is to say of the code lists, as of the last change to them or to the records. */
    public @Nullable String codeWarnings;

    /** Of the hashes of erased ids; null until there is one. */
    public @Nullable String salt;

    /** The JSON of {@link StoredNumbers}; null until an upload counts them. */
    public @Nullable String numbers;

    /** The JSON of the {@link Tallies}; null until a write counts them. */
    public @Nullable String tallies;

    /** The {@code Upgrades.EDITION} under which it was made or last revised. */
    public int edition;

    /** The JSON of an {@code Upgrades.Notice}; null unless it has been upgraded. */
    public @Nullable String upgrade;

    public int people;
    public int cases;

    public Study study() {
        return Json.read(definition, Study.class);
    }

    /** Has the next write count the stored people afresh. */
    public void forgetCounts() {
        levels = null;
        numbers = null;
        tallies = null;
    }

    record FlowCounts(Map<String, Integer> counts) {}

    public Flow flow() {
        return new Flow(
                flow == null ? Map.of() : Json.read(flow, FlowCounts.class).counts());
    }

    public void setFlow(Flow counted) {
        flow = counted.counts().isEmpty() ? null : Json.write(new FlowCounts(counted.counts()));
    }

    public List<String> codeWarnings() {
        return codeWarnings == null ? List.of() : List.of(Json.read(codeWarnings, String[].class));
    }

    /** Tells this definition from any other. */
    public String etag() {
        return '"' + UUID.nameUUIDFromBytes(definition.getBytes(UTF_8)).toString() + '"';
    }

    public Horizon horizon() {
        return new Horizon(completeThrough == null ? null : Moment.parse(completeThrough));
    }
}

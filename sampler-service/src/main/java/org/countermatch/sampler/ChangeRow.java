package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;
import org.countermatch.core.sampling.SetChange;
import org.countermatch.messaging.Revision;
import org.countermatch.tables.Json;
import org.jspecify.annotations.Nullable;

/** One change to a set. These rows are only ever added. */
@Entity(name = "SetChange")
@IdClass(ChangeRow.Key.class)
class ChangeRow {
    record Key(String study, long revision, int position) implements Serializable {}

    @Id
    String study = "";

    @Id
    long revision;

    @Id
    int position;

    /** What was sent to make the revision. */
    String upload = "";

    String setId = "";

    @Nullable
    String person;

    String record = "";

    static ChangeRow of(Revision revision, int position, SetChange change) {
        ChangeRow row = new ChangeRow();
        row.study = revision.study();
        row.revision = revision.number();
        row.position = position;
        row.upload = revision.closing().cause();
        row.setId = change.set();
        row.person = change.person();
        row.record = Json.write(change);
        return row;
    }
}

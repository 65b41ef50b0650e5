package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One change to a set. These rows stay, except that a set keeps only its latest reweighting. */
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
}

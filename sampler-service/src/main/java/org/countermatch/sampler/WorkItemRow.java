package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;

/** A line of the worklist. */
@Entity(name = "WorkItem")
@IdClass(WorkItemRow.Key.class)
class WorkItemRow {
    record Key(String study, String id, String variable) implements Serializable {}

    @Id
    String study = "";

    @Id
    String id = "";

    @Id
    String variable = "";
}

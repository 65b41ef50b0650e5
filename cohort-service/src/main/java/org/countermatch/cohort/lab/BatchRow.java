package org.countermatch.cohort.lab;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.time.Instant;

/** A batch that has been issued. */
@Entity(name = "Batch")
@IdClass(BatchRow.Key.class)
public class BatchRow {
    @Id
    String study = "";

    @Id
    int number;

    Instant issued = Instant.EPOCH;
    /** What identifies one. */
    public record Key(String study, int number) {}
}

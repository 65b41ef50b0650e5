package org.countermatch.cohort.feed;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** The last record of a partition of the registry feed to have been filed. */
@Entity
class FeedPosition {
    @Id
    int partition;

    long lastOffset;
    /** The latest time at which the broker appended any of the records so far. */
    long appended;
}

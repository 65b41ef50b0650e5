package org.countermatch.core.study;

import org.countermatch.core.series.RecordSeries;

/** A number that follows from the records which a code list matches. Someone with none has had none. */
public sealed interface RecordVariable extends Variable permits RecordSummary, RecordCover {
    Lookback lookback();

    /** Whether its value for these records rests on a rule that the user may not have meant. */
    boolean isInDoubt(RecordSeries records);

    /** What those people have, and what is made of it. */
    String doubt();

    @Override
    default boolean measured() {
        return false;
    }

    @Override
    default Source source() {
        return Source.RECORDS;
    }

    @Override
    default boolean collected(PersonData person) {
        return true;
    }

    @Override
    default RecordSeries dataOf(PersonData person) {
        return person.records(series());
    }
}

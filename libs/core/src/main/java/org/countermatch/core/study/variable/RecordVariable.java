package org.countermatch.core.study.variable;

import org.countermatch.core.series.RecordSeries;

/** A number that follows from the records which a code list matches. Someone with none has had none. */
public sealed interface RecordVariable extends Variable permits RecordSummary, RecordCover {
    /** The name of the code list. */
    String codes();

    Lookback lookback();

    default ValueRule values() {
        return ValueRule.NONE;
    }

    /** Variables share their list's series, unless they have rules of their own for its values. */
    @Override
    default String series() {
        return values().equals(ValueRule.NONE) ? codes() : codes() + " for " + name();
    }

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

package org.countermatch.core.study.variable;

import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** What a variable can read of one person. A cell, history or exposure is null if nothing was sent for it. */
public interface PersonData {
    @Nullable
    Object cell(Variable.Fixed variable);

    @Nullable
    HistorySeries history(String name);

    @Nullable
    ExposureSeries exposure(String name);

    /** Those that a code list matches. */
    RecordSeries records(String list);

    /** The calendar time at which follow-up starts; NaN if there is none. */
    double entry();

    /** NaN if there is none. */
    double birth();

    /** Whether the times of follow-up are dates. */
    boolean dates();
}

package org.countermatch.core.study;

import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.jspecify.annotations.Nullable;

/** What a variable can read of one person. Each part is null if nothing was sent for it. */
public interface PersonData {
    @Nullable
    Object cell(Variable.Fixed variable);

    @Nullable
    HistorySeries history(String name);

    @Nullable
    ExposureSeries exposure(String name);
}

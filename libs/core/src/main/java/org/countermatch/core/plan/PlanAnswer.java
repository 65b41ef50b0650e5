package org.countermatch.core.plan;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The comparison of a plan's designs, in the plan's order. */
public sealed interface PlanAnswer permits ExactPlan.Answer, CohortPlan.Answer {
    /** One row for each design and parameter, by column name. Each has design, parameter, measured and efficiency. */
    List<Map<String, @Nullable Object>> rows();

    /** What the column "measured" counts. */
    String measuredAs();

    List<String> warnings();
}

package org.countermatch.core.sampling;

import java.util.List;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Scheme;

/** About how much memory a study's work takes, known before it is done. The sizes are on the high side of what was measured. */
public final class Footprint {
    private static final int BYTES_PER_ROW = 300;
    private static final int BYTES_PER_VALUE = 50;
    private static final int BYTES_PER_BYTE_READ = 10;

    private Footprint() {}

    /** Of rows that each hold some variables' values by name, as the members of sets do. */
    public static double ofRows(double rows, int variables) {
        return rows * (BYTES_PER_ROW + BYTES_PER_VALUE * variables);
    }

    /** Of the people in tables of so many bytes, and a fit to them. */
    public static double ofTables(long bytes) {
        return (double) bytes * BYTES_PER_BYTE_READ;
    }

    /** Of the sets. The study has to have its strata settled. */
    public static double ofSample(Study study, Cohort cohort) {
        long people = cohort.size();
        long cases = cohort.cases();
        Design design = study.design();
        Scheme scheme = design.scheme();
        List<Integer> sizes = scheme.membersPerCase();
        long perCase = sizes.size() == 1
                ? (long) sizes.get(0) * Math.max(1, scheme.strata().count())
                : sizes.stream().mapToLong(Integer::longValue).sum();
        double members = design.wholeCohort()
                ? 0
                : design.base() != null || !scheme.drawsSets()
                        ? people
                        : (double) cases * (perCase == 0 ? people : Math.min(people, perCase + scheme.firstStage()));
        return ofRows(members, study.carried().size());
    }
}

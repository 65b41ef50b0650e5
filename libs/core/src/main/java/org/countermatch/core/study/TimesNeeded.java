package org.countermatch.core.study;

import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Declaration;
import org.countermatch.core.study.variable.ExposureAtAges;
import org.countermatch.core.study.variable.RecordVariable;

/** What a study's rules need of its people's times. */
public final class TimesNeeded {
    private TimesNeeded() {}

    /** Whether its rules count in days, so that times cannot be plain numbers. */
    public static boolean asDates(Study study) {
        return study.followUp() != null
                || !study.codes().isEmpty()
                || (study.hasDesign() && study.design().calipers().stream().anyMatch(Caliper::inDays))
                || study.declarations().anyMatch(Declaration::inDays);
    }

    /** Whether everyone in the subjects table has to have a birth. */
    public static boolean birth(Study study) {
        CohortRules rules = study.followUp();
        return hasCaliper(study, SubjectColumn.BIRTH)
                || study.timescale() == Timescale.AGE
                || study.declarations().anyMatch(declared -> declared.variable() instanceof ExposureAtAges)
                || (rules != null
                        && (rules.from().age() != null || rules.until().age() != null));
    }

    /** Whether everyone in the subjects table has to have an entry. */
    public static boolean entry(Study study) {
        boolean read = hasCaliper(study, SubjectColumn.ENTRY)
                || study.timescale() == Timescale.SINCE_ENTRY
                || study.carried().contains(Clock.SINCE_ENTRY)
                || study.variables().values().stream()
                        .anyMatch(variable -> variable instanceof RecordVariable coded
                                && coded.lookback().atEntry());
        CohortRules rules = study.followUp();
        return rules == null
                ? read
                : rules.washoutDays() > 0
                        || ((read || rules.longestDays() != null)
                                && rules.from().isEmpty());
    }

    private static boolean hasCaliper(Study study, SubjectColumn column) {
        return study.hasDesign() && study.design().calipers().stream().anyMatch(caliper -> caliper.isOn(column));
    }
}

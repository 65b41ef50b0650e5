package org.countermatch.cohort.upload;

import io.quarkus.narayana.jta.QuarkusTransaction;
import java.util.EnumSet;
import java.util.List;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;

/**
 * Who asks for a write, and on what terms.
 *
 * @param confirmed whether it goes ahead even if it looks like a mistake
 * @param guardsAll whether every such look refuses it, whatever the study guards
 */
public record WriteTerms(String caller, boolean dryRun, boolean confirmed, boolean guardsAll) {
    public static final WriteTerms FEED = new WriteTerms("registry-feed", false, false, false);
    /** For what a service works out from stored data. */
    public static final WriteTerms SERVICE = new WriteTerms("", false, true, false);

    /** Ends the work of a transaction: refuses a guarded slip, and undoes a dry run. */
    public void finish(Study study, List<Alarm> alarms) {
        if (dryRun) {
            QuarkusTransaction.setRollbackOnly();
        } else if (!confirmed) {
            Alarm.check(alarms, guardsAll ? EnumSet.allOf(Guard.class) : study.guards());
        }
    }
}

package org.countermatch.cohort;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.UriInfo;
import java.net.URLDecoder;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;
import org.countermatch.web.ServiceCredential;

/**
 * Who asks for a write, and on what terms.
 *
 * @param confirmed whether it goes ahead even if it looks like a slip
 * @param guardsAll whether every such look refuses it, whatever the study guards
 */
record Write(String caller, boolean dryRun, boolean confirmed, boolean guardsAll) {
    static final Write FEED = new Write("registry-feed", false, false, false);
    /** For what a service works out from stored data. */
    static final Write SERVICE = new Write("", false, true, false);

    /** Ends the work of a transaction: refuses a guarded slip, and undoes a dry run. */
    void finish(Study study, List<Alarm> alarms) {
        if (dryRun) {
            QuarkusTransaction.setRollbackOnly();
        } else if (!confirmed) {
            Alarm.check(alarms, guardsAll ? EnumSet.allOf(Guard.class) : study.guards());
        }
    }
}

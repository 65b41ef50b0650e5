package org.countermatch.service.event;

import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/**
 * A part of one revision of a study. A revision is its events in order, up to a {@link RevisionCommitted}, and means
 * nothing until that arrives.
 */
public sealed interface Event {
    /** By CloudEvents type. A change that an older reader would misread needs a new version here. */
    Map<String, Class<? extends Event>> TYPES = Map.ofEntries(
            Map.entry("countermatch.study.defined.v1", StudyDefined.class),
            Map.entry("countermatch.study.restated.v1", StudyRestated.class),
            Map.entry("countermatch.study.upgraded.v1", StudyUpgraded.class),
            Map.entry("countermatch.study.erased.v1", StudyErased.class),
            Map.entry("countermatch.people.changed.v1", PeopleChanged.class),
            Map.entry("countermatch.cohort.changed.v1", CohortChanged.class),
            Map.entry("countermatch.analytes.listed.v1", AnalytesListed.class),
            Map.entry("countermatch.readouts.changed.v1", ReadoutsChanged.class),
            Map.entry("countermatch.case.reported.v1", CaseReported.class),
            Map.entry("countermatch.case.withdrawn.v1", CaseWithdrawn.class),
            Map.entry("countermatch.sets.revised.v1", SetsRevised.class),
            Map.entry("countermatch.sets.withdrawn.v1", SetsWithdrawn.class),
            Map.entry("countermatch.revision.committed.v1", RevisionCommitted.class));

    static String typeOf(Class<? extends Event> kind) {
        return TYPES.entrySet().stream()
                .filter(entry -> entry.getValue() == kind)
                .findFirst()
                .orElseThrow()
                .getKey();
    }

    /** The study was created or changed. */
    record StudyDefined(Study definition) implements Event {}

    /** The revision has the whole study. It replaces all that came before, so it needs no earlier revision. */
    record StudyRestated(Study definition) implements Event {}

    /**
     * A later release works out the study's sets and estimates again. A service of a release that does not know this type waits
     * for its own upgrade, so it cannot take the revision and leave things as they were.
     */
    record StudyUpgraded(int edition) implements Event {}

    /** The study is gone, with all its data. This too needs no earlier revision. */
    record StudyErased(boolean erased) implements Event {}

    /** The whole current record of each person, measurements included. */
    record PeopleChanged(List<Person> people) implements Event {}

    /** People's whole records beside a study's sets, for the estimators that use the cohort too. */
    record CohortChanged(List<Person> people) implements Event {}

    /** A panel's analytes from one place on. */
    record AnalytesListed(String panel, int first, List<AnalyteList.Assay> analytes) implements Event {}

    /** All that some people now have of a panel. */
    record ReadoutsChanged(List<ReadoutRecord> readouts) implements Event {}

    /** Someone became a case, or a case's time was corrected. */
    record CaseReported(String id, Moment exit) implements Event {}

    /** Someone is no longer a case, or was retracted. */
    record CaseWithdrawn(String id) implements Event {}

    /** New or changed sets, whole. A large set comes in parts with the same id, all within the revision. */
    record SetsRevised(List<SampledSet> sets) implements Event {}

    /** The ids of sets that are gone. */
    record SetsWithdrawn(List<String> sets) implements Event {}

    /** Closes the revision. The cause is the table that was sent, or "study", "complete-through", "rebuild", "upgrade" or "erasure". */
    record RevisionCommitted(String cause, @Nullable Moment completeThrough) implements Event {}
}

package org.countermatch.service.event;

import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.NearTies;
import org.countermatch.core.study.Study;

/**
 * One whole revision of a study, as a consumer applies it.
 *
 * @param events all but those that carry people or readouts. The last is the closing one
 * @param peopleChunks the JSON of those, which takes far less memory than the people would
 * @param readoutChunks likewise
 */
public record Revision(
        String study, long number, List<Event> events, List<String> peopleChunks, List<String> readoutChunks) {

    public Event.RevisionCommitted closing() {
        return (Event.RevisionCommitted) events.get(events.size() - 1);
    }

    /** An event that an earlier release left in flight may be silent on near ties, which it kept apart. */
    public Optional<Study> definition() {
        return Stream.concat(
                        all(Event.StudyRestated.class).map(Event.StudyRestated::definition),
                        all(Event.StudyDefined.class).map(Event.StudyDefined::definition))
                .reduce((earlier, later) -> later)
                .map(study -> study.withNearTiesByDefault(NearTies.DISTINCT));
    }

    /** Whether what it does not mention is gone. */
    public boolean restates() {
        return events.get(0) instanceof Event.StudyRestated;
    }

    public Optional<Event.StudyUpgraded> upgrade() {
        return all(Event.StudyUpgraded.class).findFirst();
    }

    public boolean erases() {
        return events.get(0) instanceof Event.StudyErased;
    }

    /** Gives the JSON of each of its people, as it came. */
    public void forEachRecord(Consumer<String> action) {
        peopleChunks.forEach(chunk -> Chunks.forEachRecord(chunk, (id, record) -> action.accept(record)));
    }

    public List<Event.AnalytesListed> analytes() {
        return all(Event.AnalytesListed.class).toList();
    }

    /** Gives the JSON of each of its readouts, as it came. */
    public void forEachReadout(Consumer<String> action) {
        readoutChunks.forEach(chunk -> Chunks.forEachRecord(chunk, (id, record) -> action.accept(record)));
    }

    /** Its people in columns, a chunk at a time. */
    public Iterator<Cohort> batches() {
        return Chunks.batches(peopleChunks);
    }

    /** With the parts of each large set joined again. */
    public Collection<SampledSet> revisedSets() {
        Map<String, SampledSet> sets = new LinkedHashMap<>();
        all(Event.SetsRevised.class)
                .flatMap(event -> event.sets().stream())
                .forEach(part -> sets.merge(
                        part.id(),
                        part,
                        (first, more) ->
                                first.withMembers(Stream.concat(first.members().stream(), more.members().stream())
                                        .toList())));
        return sets.values();
    }

    public List<String> withdrawnSets() {
        return all(Event.SetsWithdrawn.class)
                .flatMap(event -> event.sets().stream())
                .toList();
    }

    private <E extends Event> Stream<E> all(Class<E> kind) {
        return events.stream().filter(kind::isInstance).map(kind::cast);
    }
}

package org.countermatch.service.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.io.json.Json;
import org.countermatch.service.event.Chunks;
import org.countermatch.service.event.Event;

/**
 * Numbers the events of one revision from 1, and passes them on as they come, so that a large revision is never held whole. No
 * counter is kept, so a service that works a revision out again, after its database was restored, sends the same events under
 * the same numbers.
 */
public final class RevisionWriter {
    /** The most bytes of one person or one part of a set. */
    public static final int LARGEST_ITEM = 512 << 10;

    /** With the longest names, so many fit one message. */
    private static final int ANALYTES_AT_ONCE = 1000;

    private static final int MOST_HELD = 2 << 20;

    private final String study;
    private final long revision;
    private final Consumer<List<Outbox.Message>> sink;
    private final List<Outbox.Message> held = new ArrayList<>();
    private final Chunks people = Chunks.ofPeople(chunk -> write(Event.PeopleChanged.class, chunk));
    private final Chunks cohort = Chunks.ofPeople(chunk -> write(Event.CohortChanged.class, chunk));
    private final Chunks readouts = Chunks.ofReadouts(chunk -> write(Event.ReadoutsChanged.class, chunk));
    private final Chunks revised = Chunks.ofSets(chunk -> write(Event.SetsRevised.class, chunk));
    private final Chunks withdrawn = Chunks.ofSets(chunk -> write(Event.SetsWithdrawn.class, chunk));
    private long sequence;
    private int heldCharacters;

    RevisionWriter(String study, long revision, Consumer<List<Outbox.Message>> sink) {
        this.study = study;
        this.revision = revision;
        this.sink = sink;
    }

    /** Whether one message can carry this JSON. */
    public static boolean fits(String item) {
        return item.length() <= LARGEST_ITEM / 3 || item.getBytes(UTF_8).length <= LARGEST_ITEM;
    }

    public void add(Event event) {
        Stream.of(people, cohort, readouts, revised, withdrawn).forEach(Chunks::flush);
        write(event.getClass(), Json.write(event));
    }

    /** Takes the JSON of a {@link Person}, which the caller mostly has already. */
    public void addPerson(String record) {
        people.add(record);
    }

    /** Takes the JSON of a person who goes beside the sets. */
    public void addToCohort(String record) {
        cohort.add(record);
    }

    /** Lists a panel's analytes from one place on. */
    public void addAnalytes(String panel, List<AnalyteList.Assay> all, int from) {
        for (int first = from; first < all.size(); first += ANALYTES_AT_ONCE) {
            add(new Event.AnalytesListed(
                    panel, first, all.subList(first, Math.min(all.size(), first + ANALYTES_AT_ONCE))));
        }
    }

    /** Takes the JSON of a {@link ReadoutRecord}. */
    public void addReadout(String record) {
        readouts.add(record);
    }

    public void addSet(SampledSet set) {
        addSet(set, Json.write(set));
    }

    /** For a caller who has the set's JSON already. */
    public void addSet(SampledSet set, String record) {
        List<Member> members = set.members();
        if (fits(record) || members.size() == 1) {
            revised.add(record);
        } else {
            addSet(set.withMembers(members.subList(0, members.size() / 2)));
            addSet(set.withMembers(members.subList(members.size() / 2, members.size())));
        }
    }

    public void withdrawSet(String id) {
        withdrawn.add(Json.write(id));
    }

    public void commit(Event.RevisionCommitted closing) {
        add(closing);
        pass();
    }

    /** A reader of the topic sees the event's own fields after its place in the study. */
    private void write(Class<? extends Event> kind, String fields) {
        if (heldCharacters > MOST_HELD) {
            pass();
        }
        String place = Json.write(new Inbox.Place(study, revision, ++sequence));
        String body = place.substring(0, place.length() - 1) + "," + fields.substring(1);
        held.add(new Outbox.Message(Event.typeOf(kind), study + "/" + revision + "/" + sequence, body));
        heldCharacters += body.length();
    }

    private void pass() {
        sink.accept(List.copyOf(held));
        held.clear();
        heldCharacters = 0;
    }
}

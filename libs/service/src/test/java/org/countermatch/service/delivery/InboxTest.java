package org.countermatch.service.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.service.database.TestDatabase;
import org.countermatch.service.event.Event;
import org.countermatch.service.event.Revision;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class InboxTest {
    @AutoClose
    private static TestDatabase database;

    @BeforeAll
    static void start() throws IOException {
        database = new TestDatabase();
    }

    private final Inbox inbox = new Inbox(database.sql);

    /** The events, and then the closing one. */
    private static List<ConsumerRecord<byte[], byte[]>> revision(String study, long number, Event... events) {
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        RevisionWriter writer = new RevisionWriter(
                study,
                number,
                messages -> messages.forEach(message -> {
                    ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>(
                            "topic", 2, 0, study.getBytes(UTF_8), message.body().getBytes(UTF_8));
                    record.headers().add("ce_type", message.type().getBytes(UTF_8));
                    records.add(record);
                }));
        List.of(events).forEach(writer::add);
        writer.commit(new Event.RevisionCommitted("subjects", null));
        return records;
    }

    private Optional<Revision> take(String study) {
        return inbox.apply(study, revision -> revision);
    }

    private List<Long> takeAll(String study) {
        return Stream.generate(() -> take(study))
                .takeWhile(Optional::isPresent)
                .map(taken -> taken.orElseThrow().number())
                .toList();
    }

    @Test
    void revisionsComeOutOnceAndInOrderHoweverTheirEventsArrive() {
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        for (int number : List.of(1, 2, 3, 2)) {
            records.addAll(revision("shuffled", number, new Event.CaseWithdrawn("p" + number)));
        }
        Collections.shuffle(records, new Random(1));
        inbox.file(records);
        assertThat(inbox.due(Set.of(2))).contains("shuffled");
        assertThat(inbox.due(Set.of(1))).isEmpty();
        assertThat(take("shuffled").orElseThrow().events())
                .startsWith(new Event.CaseWithdrawn("p1"))
                .hasSize(2);
        inbox.file(records);
        assertThat(takeAll("shuffled")).containsExactly(2L, 3L);
    }

    @Test
    void anErasureHasAllBeforeItDeletedAndThenAnyEarlierEventThatComesAgain() {
        List<ConsumerRecord<byte[], byte[]>> first = revision("purged", 1, new Event.CaseWithdrawn("p"));
        List<ConsumerRecord<byte[], byte[]>> erasure = revision("purged", 2, new Event.StudyErased(true));
        inbox.file(at(10, first, "subjects"));
        inbox.file(at(12, erasure, "erasure").subList(0, 1));
        assertThat(deletions()).isEmpty();
        inbox.file(at(12, erasure, "erasure").subList(1, 2));
        assertThat(deletions()).containsExactly(12L);
        inbox.file(at(14, revision("purged", 3, new Event.StudyErased(true)), "rebuild"));
        assertThat(deletions()).containsExactly(12L);
        inbox.file(at(16, first, "subjects"));
        assertThat(deletions()).containsExactly(18L);
    }

    private static List<Long> deletions() {
        return database.sql.numbers("select before from topic_deletion");
    }

    private static List<ConsumerRecord<byte[], byte[]>> at(
            long offset, List<ConsumerRecord<byte[], byte[]>> records, String cause) {
        List<ConsumerRecord<byte[], byte[]>> placed = new ArrayList<>();
        for (ConsumerRecord<byte[], byte[]> record : records) {
            byte[] value =
                    new String(record.value(), UTF_8).replace("subjects", cause).getBytes(UTF_8);
            placed.add(new ConsumerRecord<>("topic", 2, offset + placed.size(), record.key(), value));
            record.headers().forEach(placed.get(placed.size() - 1).headers()::add);
        }
        return placed;
    }

    @Test
    void aRevisionWaitsForItsClosingEvent() {
        List<ConsumerRecord<byte[], byte[]>> records = revision("open", 1, new Event.CaseWithdrawn("p"));
        inbox.file(records.subList(0, 1));
        assertThat(takeAll("open")).isEmpty();
        inbox.file(records.subList(1, 2));
        assertThat(takeAll("open")).containsExactly(1L);
    }

    @Test
    void aGapStopsTheStudyUntilARevisionStandsForTheWhole() {
        inbox.file(revision("gap", 1, new Event.CaseWithdrawn("p")).subList(1, 2));
        assertThatThrownBy(() -> take("gap")).satisfies(cause -> inbox.recordFault("gap", cause));
        assertThat(inbox.fault("gap")).isEqualTo("event 1 of revision 1 is missing");
        inbox.file(revision("gap", 7, new Event.StudyErased(true)));
        assertThat(inbox.latestRestatement("gap")).isEqualTo(7);
        assertThat(takeAll("gap")).containsExactly(7L);
        assertThat(inbox.fault("gap")).isNull();
    }

    @Test
    void anUnknownTypeStopsItsStudyAndWhatIsNoEventStopsNone() {
        List<ConsumerRecord<byte[], byte[]>> records = revision("newer", 1, new Event.CaseWithdrawn("p"));
        records.get(0).headers().add("ce_type", "countermatch.case.withdrawn.v2".getBytes(UTF_8));
        records.add(new ConsumerRecord<>("topic", 2, 0, null, "not json".getBytes(UTF_8)));
        records.addAll(revision("beside", 1));
        inbox.file(records);
        assertThatThrownBy(() -> take("newer")).hasMessageContaining("unknown type");
        assertThat(takeAll("beside")).containsExactly(1L);
    }
}

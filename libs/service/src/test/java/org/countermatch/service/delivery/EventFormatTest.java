package org.countermatch.service.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.countermatch.service.event.Chunks;
import org.countermatch.service.event.Event;
import org.countermatch.service.event.ReadoutRecord;
import org.countermatch.service.event.Revision;
import org.junit.jupiter.api.Test;

/** Pins the JSON of events, which is also how people, sets and studies are stored. A release must read all of it. */
class EventFormatTest {
    private static final Moment DAY = Moment.parse("2020-02-29");
    private static final Person PERSON = new Person(
            "007",
            new Subject(null, Moment.parse("2001-01-01"), DAY, true, Map.of("dose", 2.0)),
            Map.of("gene", "1"),
            Map.of("job", List.of(new HistoryEntry(DAY, 1))),
            Map.of("dust", List.of(new ExposurePeriod(DAY, null, 0.5))),
            Map.of("*", "refused"));

    private static Map<Event, String> examples() {
        Map<Event, String> examples = new HashMap<>(Map.of(
                new Event.StudyDefined(Study.of(Map.of("id", "s", "seed", 1))),
                "'definition':{'id':'s','seed':1,'priority':'v1'}",
                new Event.StudyRestated(Study.of(Map.of("id", "s"))),
                "'definition':{'id':'s','priority':'v1'}",
                new Event.StudyErased(true),
                "'erased':true",
                new Event.PeopleChanged(List.of(PERSON)),
                "'people':[{'id':'007','subject':{'entry':'2001-01-01','exit':'2020-02-29','event':true,'values':{'dose':2.0}},"
                        + "'measurements':{'gene':'1'},'histories':{'job':[{'time':'2020-02-29','value':1.0}]},"
                        + "'exposures':{'dust':[{'start':'2020-02-29','end':null,'intensity':0.5}]},'unmeasurable':{'*':'refused'}}]",
                new Event.CohortChanged(
                        List.of(new Person("8", null, Map.of("gene", "1"), Map.of(), Map.of(), Map.of()))),
                "'people':[{'id':'8','measurements':{'gene':'1'}}]",
                new Event.CaseReported("007", Moment.of(4.5)),
                "'id':'007','exit':4.5",
                new Event.CaseWithdrawn("007"),
                "'id':'007'",
                new Event.SetsRevised(List.of(new SampledSet(
                        "007", DAY, List.of(new Member("007", true, "0", 9, 2, 4.5, Map.of("dose", 2.0)))))),
                "'sets':[{'id':'007','time':'2020-02-29','members':[{'id':'007','isCase':true,'stratum':'0','atRisk':9,'sampled':2,'weight':4.5,'values':{'dose':2.0}}],'open':false}]",
                new Event.SetsWithdrawn(List.of("007")),
                "'sets':['007']",
                new Event.RevisionCommitted("subjects", DAY),
                "'cause':'subjects','completeThrough':'2020-02-29'"));
        examples.put(new Event.StudyUpgraded(1), "'edition':1");
        examples.put(
                new Event.AnalytesListed("p", 3, List.of(new AnalyteList.Assay("IL6", "OID1", true))),
                "'panel':'p','first':3,'analytes':[{'name':'IL6','code':'OID1','logged':true}]");
        examples.put(
                new Event.ReadoutsChanged(List.of(new ReadoutRecord(
                        "007",
                        "p",
                        "A",
                        2,
                        false,
                        3,
                        ByteBuffer.allocate(8).putDouble(1.5).array(),
                        new byte[] {1}))),
                "'readouts':[{'id':'007','panel':'p','plate':'A','batch':2,'duplicate':false,'first':3,'values':'P/gAAAAAAAA=','below':'AQ=='}]");
        return examples;
    }

    @Test
    void everyEventIsWrittenAndReadInItsPublishedForm() {
        assertThat(examples().keySet())
                .extracting(event -> Event.typeOf(event.getClass()))
                .containsExactlyInAnyOrderElementsOf(Event.TYPES.keySet());
        examples().forEach((event, fields) -> {
            String json = ("{'study':'s','revision':2,'sequence':1," + fields + "}").replace('\'', '"');
            assertThat(written(writer -> writer.add(event)).get(0)).isEqualTo(json);
            Event read = Json.read(json, event.getClass());
            if (event instanceof Event.ReadoutsChanged) {
                assertThat(read).usingRecursiveComparison().isEqualTo(event);
            } else {
                assertThat(read).isEqualTo(event);
            }
        });
    }

    @Test
    void spellsRecordsAndEmptySeriesAreWrittenAndReadInTheirStoredForm() {
        Moment first = Moment.parse("2020-01-01");
        Person person = new Person(
                "7",
                Subject.of(
                        null, List.of(new Spell(first, DAY, Map.of("g", "a")), new Spell(DAY, null, Map.of())), false),
                Map.of(),
                Map.of("job", List.of()),
                Map.of(),
                Map.of(),
                Map.of(
                        "b", new RecordSeries(new double[] {first.value(), Double.NaN, Double.NaN}),
                        "a", new RecordSeries(new double[] {first.value(), DAY.value(), 2})),
                List.of());
        String json = ("{'id':'7','subject':{'entry':'2020-01-01','event':false,'spells':["
                        + "{'entry':'2020-01-01','exit':'2020-02-29','values':{'g':'a'}},{'entry':'2020-02-29'}]},'histories':{'job':[]},"
                        + "'records':{'a':[{'date':'2020-01-01','end':'2020-02-29','value':2.0}],'b':[{'date':'2020-01-01'}]}}")
                .replace('\'', '"');
        assertThat(Json.write(person)).isEqualTo(json);
        assertThat(Json.read(json, Person.class)).isEqualTo(person);
    }

    @Test
    void aSetTooLargeForOneMessageTravelsInPartsAndArrivesWhole() {
        List<Member> members = IntStream.range(0, 20_000)
                .mapToObj(i -> new Member("p" + i, i == 0, "0", 50_000, 20_000, 2.5, Map.of("dose", 1.0 * i)))
                .toList();
        List<SampledSet> sets =
                List.of(new SampledSet("small", DAY, members.subList(0, 2)), new SampledSet("large", DAY, members));
        List<String> bodies = written(writer -> sets.forEach(writer::addSet));
        assertThat(bodies).hasSizeGreaterThan(2).allMatch(body -> body.getBytes(UTF_8).length < 1_000_000);
        List<Event> events = bodies.stream()
                .<Event>map(body -> Json.read(body, Event.SetsRevised.class))
                .toList();
        assertThat(new Revision("s", 1, events, List.of(), List.of()).revisedSets())
                .containsExactlyElementsOf(sets);
    }

    @Test
    void manyPeopleWithWideCharactersTravelInChunksAndArriveWhole() {
        List<Person> people = IntStream.range(0, 10_000)
                .mapToObj(i -> i % 100 == 0 ? PERSON : Person.unknown("人".repeat(190) + i))
                .toList();
        List<String> bodies = written(writer -> people.forEach(person -> writer.addPerson(Json.write(person))));
        assertThat(bodies).hasSizeGreaterThan(5).allMatch(body -> body.getBytes(UTF_8).length < 1_000_000);
        List<Person> read = new ArrayList<>();
        new Revision("s", 1, List.of(), bodies, List.of())
                .forEachRecord(record -> read.add(Json.read(record, Person.class)));
        assertThat(read).containsExactlyElementsOf(people);
    }

    /** The bodies of a revision's events, without the closing one. */
    private static List<String> written(Consumer<RevisionWriter> content) {
        List<String> bodies = new ArrayList<>();
        RevisionWriter writer =
                new RevisionWriter("s", 2, messages -> messages.forEach(message -> bodies.add(message.body())));
        content.accept(writer);
        writer.commit(new Event.RevisionCommitted("subjects", null));
        return bodies.subList(0, bodies.size() - 1);
    }

    @Test
    void eachPersonOfALongChunkComesOutAsTheyWentIn() {
        Map<String, String> records = new LinkedHashMap<>();
        IntStream.range(0, 3000)
                .forEach(i -> records.put(
                        "é\"}" + i, "{\"measurements\":{\"id\":[1]},\"id\":" + Json.write("é\"}" + i) + "}"));
        Map<String, String> found = new LinkedHashMap<>();
        Chunks.forEachRecord("{\"study\":\"s\",\"people\":[" + String.join(",", records.values()) + "]}", found::put);
        assertThat(found).containsExactlyEntriesOf(records);
    }
}

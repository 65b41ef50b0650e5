package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Today's stack on the data folder of a release. Each study is there twice. The release takes one twin through all of its
 * deliveries, which gives the right answers. The other is caught by the upgrade halfway, with revisions in flight.
 */
@Order(Order.DEFAULT + 2)
@Tag("long")
class UpgradeIT {
    /** What the release made of a study at three points, and the history of the twin that it left halfway. */
    private record Twins(Deliveries sent, Results delivered, Results rebuilt, Results finished, JsonNode halfway) {}

    @ParameterizedTest
    @MethodSource("org.countermatch.system.Release#all")
    void storedStudiesKeepTheirResultsAndGoOn(Release release) throws IOException, SQLException {
        Stack.startNew(release);
        try {
            List<Twins> all = Deliveries.ALL.stream().map(UpgradeIT::store).toList();
            List<Runnable> others = release.keepsHistory() ? StoredStudies.store() : List.of();
            try (Blockage blockage =
                    new Blockage(Deliveries.ALL.stream().map(UpgradeIT::caught).toList())) {
                blockage.fill(i ->
                        Deliveries.ALL.forEach(sent -> sent.inFlight().get(i).to(caught(sent))));
                PlainKafka.send(Deliveries.ALL.stream()
                        .map(sent -> sent.feedRecord(caught(sent)))
                        .toList());
            }
            Stack.start(1);
            for (Twins twins : all) {
                opensUnchanged(twins);
                finishesWhatWasInFlight(twins);
                goesOn(twins);
            }
            assertAll(others.stream().map(check -> check::run));
        } finally {
            Stack.discard();
        }
    }

    private static Twins store(Deliveries sent) {
        List<Api> both = List.of(
                Api.create(finished(sent).id(), sent.definition()),
                Api.create(caught(sent).id(), sent.definition()));
        for (List<Deliveries.Write> writes : List.of(sent.first(), sent.corrections())) {
            both.forEach(study -> send(writes, study));
            both.forEach(Api::fitted);
        }
        Api study = finished(sent);
        send(sent.inFlight(), study);
        long revision = study.get("").get("revision").asLong();
        PlainKafka.send(List.of(sent.feedRecord(study)));
        study.awaitRevision(revision + 1);
        Results delivered = Results.of(study);
        assertWorthComparing(sent, delivered);
        study.upload("rebuild", "");
        Results rebuilt = Results.of(study);
        send(sent.later(), study);
        return new Twins(
                sent,
                delivered,
                rebuilt,
                Results.of(study),
                Results.of(caught(sent)).history());
    }

    private static void assertWorthComparing(Deliveries sent, Results results) {
        assertThat(results.estimate().get("status").asText()).as(sent.name()).isEqualTo("converged");
        assertThat(results.history().size()).isGreaterThan(2);
        if (!results.sets().isEmpty()) {
            assertThat(results.worklist().lines()).hasSizeGreaterThan(1);
            assertThat(results.status().at("/counts/replacedControls").asInt()).isPositive();
            // The first release kept near ties apart, and the later ones merge them.
            if (!sent.dated()
                    && !results.status().at("/study/nearTies").asText().equals("merged")) {
                assertThat(results.sets()).contains(",0.100000000000001,", ",0.0999999999999943,");
            }
        }
    }

    private static void opensUnchanged(Twins twins) {
        Api study = finished(twins.sent());
        StoredStudies.awaitUpgrade(study, twins.finished()).assertAsIn(twins.finished(), "as stored");
        Export.assertRepeats(study);
    }

    private static void finishesWhatWasInFlight(Twins twins) {
        Api study = caught(twins.sent());
        study.awaitRevision(twins.delivered().revision() + 1);
        Results now = Results.of(study);
        now.assertAsIn(twins.delivered(), "after the events in flight");
        now.assertHistoryStartsWith(twins.halfway());

        // The next estimate was the one in the fitter's outbox.
        JsonNode unsent = now.history().get(twins.halfway().size());
        assertThat(unsent.get("revision").asLong())
                .isEqualTo(
                        twins.delivered().revision() - twins.sent().inFlight().size());
        PlainKafka.awaitRecords(
                "countermatch.estimates",
                study.id(),
                published -> published.stream()
                        .anyMatch(each -> Json.read(each.value(), JsonNode.class)
                                .get("revision")
                                .equals(unsent.get("revision"))));
    }

    private static void goesOn(Twins twins) {
        Api study = caught(twins.sent());
        send(twins.sent().repeats(), study);
        Results repeated = Results.of(study);
        repeated.assertAsIn(twins.delivered(), "after the same study file and tables again");
        assertThat(repeated.revision()).isEqualTo(twins.delivered().revision() + 1);

        study.upload("rebuild", "");
        Results rebuilt = Results.of(study);
        rebuilt.assertAsIn(twins.rebuilt(), "after a rebuild");
        assertThat(rebuilt.sets()).isEqualTo(twins.delivered().sets());

        send(twins.sent().later(), study);
        Results last = Results.of(study);
        last.assertAsIn(twins.finished(), "after later deliveries");
        last.assertHistoryStartsWith(twins.halfway());
    }

    /** One at a time, since an erasure would overtake a revision that is still waiting, and take its lines in the log. */
    private static void send(List<Deliveries.Write> writes, Api study) {
        for (Deliveries.Write write : writes) {
            write.to(study);
            study.sampled();
        }
    }

    private static Api finished(Deliveries sent) {
        return new Api(sent.name() + "-finished");
    }

    private static Api caught(Deliveries sent) {
        return new Api(sent.name() + "-caught");
    }
}

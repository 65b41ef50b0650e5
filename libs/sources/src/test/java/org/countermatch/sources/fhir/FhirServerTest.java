package org.countermatch.sources.fhir;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.Request;
import org.countermatch.sources.testing.BulkServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ways in which real FHIR servers depart from what a client would expect, each on a mock. */
class FhirServerTest {
    private static final Patience HASTY = new Patience(Duration.ofMillis(1), Duration.ofMinutes(1));

    private BulkServer server;
    private String address;
    private Map<String, String> credentials;
    private Consumer<String> progress = step -> {};

    /** With the job, what a study would keep between pulls. */
    private String place;

    private String job;

    @BeforeEach
    void start() throws Exception {
        server = new BulkServer(BulkServer.Login.ELLIPTIC);
        address = server.url();
        credentials = server.credentials();
        server.putPatients(6);
        server.put(BulkServer.bleed(0));
    }

    @AfterEach
    void stop() {
        server.close();
        assertThat(server.faults).isEmpty();
    }

    /** The patients whose records come. */
    private List<String> pull() throws Exception {
        Request.Unfinished notes = new Request.Unfinished() {
            @Override
            public String job() {
                return job;
            }

            @Override
            public void note(String noted) {
                job = noted;
            }
        };
        try (Delivery delivery = new FhirServer(address, credentials, HASTY)
                .deliver(
                        new Request("ward", Request.Scope.EVERYTHING, CodeFilter.EVERYTHING, place, progress, notes))) {
            assertThat(delivery.subjects().rows()).isEqualTo(place == null ? 6 : 0);
            place = delivery.place();
            return new String(delivery.records().content().open().readAllBytes(), UTF_8)
                    .lines()
                    .skip(1)
                    .map(row -> row.split(",")[0])
                    .toList();
        }
    }

    private void stopWhileExporting() {
        progress = step -> Thread.currentThread().interrupt();
        assertThatThrownBy(this::pull).isInstanceOf(InterruptedException.class);
        progress = step -> {};
    }

    @Test
    void aCaseThatIsWrittenWhileAnExportRunsComesWithTheNextAndAManifestNeedsNoOutput() throws Exception {
        assertThat(pull()).containsExactly("0");
        server.putBeforeTheLastStamp(BulkServer.bleed(1), Duration.ofMinutes(30));
        assertThat(pull()).containsExactly("1");
        assertThat(pull()).as("with nothing new").isEmpty();
        assertThat(server.kickOffs).hasSize(3).containsOnlyOnce("whole");
    }

    /** The job takes longer than the overlap, and is stamped at its end. */
    @Test
    void aLongExportIsTakenUpByTheNextPullAndMissesNothing() throws Exception {
        stopWhileExporting();
        job = job.replaceFirst(
                "\\d{4}-[\\d-]+T[\\d:.]+Z",
                Instant.now().minus(Duration.ofDays(20)).toString());
        server.putBeforeTheLastStamp(BulkServer.bleed(1), Duration.ofDays(10));
        assertThat(pull()).containsExactly("0");
        assertThat(server.kickOffs).containsExactly("whole");
        assertThat(server.released).hasValue(1);
        assertThat(job).isNull();

        try (Delivery next = new FhirServer(address, credentials, HASTY)
                .deliver(new Request("ward", Request.Scope.EVERYTHING, CodeFilter.EVERYTHING, place, progress))) {
            assertThat(next.whole()).isFalse();
            assertThat(new String(next.records().content().open().readAllBytes(), UTF_8))
                    .contains("Condition/1");
        }
    }

    @Test
    void anExportThatIsNoLongerWantedIsReleased() throws Exception {
        pull();
        stopWhileExporting();
        place = null;
        assertThat(pull()).containsExactly("0");
        assertThat(server.kickOffs).hasSize(3);
        assertThat(server.released).hasValue(3);
    }

    @ParameterizedTest
    @CsvSource({"read, true", "rs, false"})
    void aServerThatTakesNoWildcardIsAskedForEachType(String right, boolean saysSo) throws Exception {
        server.onlyScope = "system/Patient." + right;
        server.refusesOtherScopes = saysSo;
        assertThat(pull()).containsExactly("0");
    }

    @Test
    void openFilesGetNoTokenAndARefusedParameterIsLeftOut() throws Exception {
        server.filesNeedToken = false;
        server.refusesTypes = true;
        address += "/Patient/$export";
        assertThat(pull()).containsExactly("0");
    }

    @Test
    void aWrongKeyOrNoneIsToldSo() throws Exception {
        try (BulkServer other = new BulkServer(BulkServer.Login.ELLIPTIC)) {
            credentials = other.credentials();
        }
        assertThatThrownBy(this::pull).hasMessageContaining("invalid_client");
        credentials = Map.of();
        assertThatThrownBy(this::pull).hasMessageContainingAll("status 401", "Set COUNTERMATCH_FHIR_CLIENT_ID");
    }
}

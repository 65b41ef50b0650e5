package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

@Order(Order.DEFAULT + 1)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LocalStackIT {
    private static final List<String> PROCESSES =
            List.of("cohort-service", "sampler-service", "fitter-service", "gateway", "kafka", "postgres");

    private static List<ProcessHandle> processes() {
        return PROCESSES.stream().map(Stack::process).toList();
    }

    @Test
    void theStackFileIsTheOwnersAloneAndASecondStackIsRefused() throws IOException, InterruptedException {
        assertThat(Stack.address().get("pids").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(PROCESSES);
        assertThat(Files.getPosixFilePermissions(Stack.DATA.resolve("stack.json")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        ProcessBuilder up = Stack.command(List.of(), "up", "--data", Stack.DATA, "--port", 0);
        up.environment().put("COUNTERMATCH_DATA", "elsewhere");
        Process second = up.redirectErrorStream(true).start();
        assertThat(new String(second.getInputStream().readAllBytes(), UTF_8))
                .contains("another stack is running", "COUNTERMATCH_DATA sends the other commands to elsewhere");
        assertThat(second.waitFor()).isEqualTo(1);
        assertThat(processes()).allMatch(ProcessHandle::isAlive);
    }

    @Test
    void upTakesItsFolderFromTheVariableThatTheOtherCommandsRead(@TempDir Path elsewhere) throws IOException {
        Stack.address();
        ProcessBuilder up = Stack.command(List.of(), "up", "--port", 0).directory(elsewhere.toFile());
        up.environment().put("COUNTERMATCH_DATA", Stack.DATA.toString());
        Process second = up.redirectErrorStream(true).start();
        try {
            assertThat(second.onExit()).succeedsWithin(Stack.PATIENCE);
            assertThat(new String(second.getInputStream().readAllBytes(), UTF_8))
                    .contains("another stack is running");
        } finally {
            second.destroy();
        }
    }

    @Test
    void theBrokerServesOnlyItsOwnLogin() throws Exception {
        try (Admin admin = Admin.create(Stack.kafkaClient(Map.of()))) {
            assertThat(admin.listTopics().names().get()).contains("countermatch.cohort-events");
        }
        Map<String, Object> guessed = Stack.kafkaClient(Map.of());
        guessed.put("sasl.jaas.config", Stack.jaas("countermatch", "guessed"));
        try (Admin admin = Admin.create(guessed)) {
            assertThatThrownBy(() -> admin.listTopics().names().get())
                    .hasCauseInstanceOf(SaslAuthenticationException.class);
        }
        Map<String, String> ports = Map.of(
                "bootstrap.servers",
                Stack.kafka(),
                "bootstrap.controllers",
                "127.0.0.1:" + Stack.port("kafka-controller"));
        ports.forEach((key, address) -> {
            try (Admin admin =
                    Admin.create(Map.of(key, address, "default.api.timeout.ms", 2000, "request.timeout.ms", 2000))) {
                assertThatThrownBy(() -> admin.describeCluster().nodes().get())
                        .as(key)
                        .hasCauseInstanceOf(TimeoutException.class);
            }
        });
    }

    @Test
    void aServiceThatRunsOutOfMemoryEndsAndSoIsRestarted() {
        assertThat(PROCESSES.subList(0, 4))
                .allSatisfy(name -> assertThat(
                                Stack.process(name).info().arguments().orElseThrow())
                        .contains("-XX:+ExitOnOutOfMemoryError"));
    }

    @Test
    @Tag("long")
    void processesThatDieAreRestartedAndAnUploadWithNoBrokerIsNotLost() {
        Simulated cohort = Simulated.of(3000);
        Api study = Api.create("killed", Simulated.STUDY);
        List<ProcessHandle> victims = Stream.of("kafka", "sampler-service", "postgres")
                .map(Stack::process)
                .toList();
        Programs.run(
                Map.of(), "sh", "-c", "kill -STOP " + Stack.process("kafka").pid());
        try {
            study.upload("subjects", cohort.subjects());
        } finally {
            victims.forEach(ProcessHandle::destroyForcibly);
        }
        study.measure(cohort.lab());
        study.fitted();
        assertThat(processes()).doesNotContainAnyElementsOf(victims);
        Offline.assertSame(
                study.get("/estimates/main"),
                Offline.estimate(Simulated.STUDY + "id: killed", cohort.subjects(), "--measurements", cohort.lab()));
    }

    @Test
    @Order(Order.DEFAULT + 1)
    @Tag("long")
    void stoppingEndsEveryProcessAndTheNextRunEndsWhatAKilledOneLeft() throws IOException {
        Api study = Api.create("kept", Simulated.STUDY);
        study.upload("subjects", Simulated.of(100).subjects());
        List<ProcessHandle> orphans = processes();
        Stack.killOutright();
        Stack.start(2);
        assertThat(Stack.process("sampler-service-2").isAlive()).isTrue();
        assertThat(orphans).noneMatch(process -> process.info().command().isPresent());
        assertThat(study.fitted().at("/counts/people").asInt()).isEqualTo(100);
        List<ProcessHandle> running = processes();
        assertThat(Stack.stop()).isZero();
        assertThat(running).noneMatch(ProcessHandle::isAlive);
        assertThat(Stack.DATA.resolve("stack.json")).doesNotExist();
    }
}

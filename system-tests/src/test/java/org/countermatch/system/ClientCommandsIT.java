package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.cli.Countermatch;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientCommandsIT {
    @TempDir
    Path folder;

    private static String run(int status, Object... arguments) {
        Stack.address();
        StringWriter out = new StringWriter();
        String[] all = Stream.concat(Stream.of(arguments), Stream.of("--data", Stack.DATA))
                .map(String::valueOf)
                .toArray(String[]::new);
        assertThat(Countermatch.run(new PrintWriter(out), new PrintWriter(out), all))
                .as(out.toString())
                .isEqualTo(status);
        return out.toString();
    }

    private void awaitLine(String name, String text) {
        await().atMost(Stack.PATIENCE)
                .until(() -> Files.readString(folder.resolve(name)).contains(text));
    }

    @Test
    void theRegisterOfTheManualGoesLiveAsItSays() throws IOException {
        Path files = Stack.HOME.resolve("examples/register");
        run(0, "create", files.resolve("study.yaml"));
        assertThat(run(0, "push", "bleeds", "records", files.resolve("diagnoses.csv")))
                .contains("dropped since no code list matches them");
        run(0, "push", "bleeds", "records", files.resolve("prescriptions.csv"));
        run(0, "push", "bleeds", "subjects", files.resolve("people.csv"));
        run(0, "complete-through", "bleeds", "2019-12-31");
        assertThat(run(0, "status", "bleeds", "--codes")).contains("400 people observed", "M01AE01");
        assertThat(run(0, "estimates", "bleeds")).contains("main: converged");
        Path slip = files.resolve("people.csv");
        assertThat(run(2, "push", "bleeds", "retractions", slip)).contains("looks like a mistake", "add --confirm");
        assertThat(run(0, "push", "bleeds", "retractions", slip, "--confirm")).contains("400 retracted");
        assertThat(run(0, "revisions", "bleeds")).containsPattern("6 .* retractions .*400 retracted");
        assertThat(run(0, "revert", "bleeds", 6)).contains("400 people added");
        assertThat(run(2, "erase", "bleeds", Files.writeString(folder.resolve("ids.csv"), "id\n0001\n")))
                .contains("Nothing was erased", "1 erased");
        assertThat(run(2, "reopen", files.resolve("study.yaml"))).contains("0 of 0 measured controls");
        run(0, "export", "bleeds", "--revision", 5, "-o", folder.resolve("5.zip"));
        assertThat(folder.resolve("5.zip")).isNotEmptyFile();
    }

    @Test
    void theGatewaysRefusalsBecomeTheCommandsOwnErrors() throws IOException {
        assertThat(run(0, "create", Files.writeString(folder.resolve("study.yaml"), Simulated.STUDY + "id: client")))
                .contains("revision 1, with seed 1");
        Path bad = Files.writeString(
                folder.resolve("bad.csv"),
                "id,exit,event,proxy,age\n"
                        + IntStream.range(0, 30)
                                .mapToObj(i -> i + ",1,0,low,old\n")
                                .collect(Collectors.joining()));
        assertThat(run(2, "push", "client", "subjects", bad))
                .startsWith("error: " + bad + " row 2: age \"old\" is not a number")
                .contains("and 10 more");
        assertThat(run(2, "push", "client", "subjects", bad, "--dry-run").lines())
                .hasSize(30);
        assertThat(run(2, "push", "client", "people", bad)).contains("subjects, measurements, history, exposures");
        assertThat(run(2, "estimates", "absent")).contains("There is no study \"absent\"");
        assertThat(run(0, "status")).containsPattern("client +0 +0 +1");
    }

    @Test
    void watchAndTheExampleConsumerPrintEachNewEstimate() throws IOException {
        Api study = Api.create("watched", Simulated.STUDY);
        List<Process> watchers = List.of(
                Stack.command(List.of(), "watch", "watched", "--data", Stack.DATA)
                        .redirectErrorStream(true)
                        .redirectOutput(folder.resolve("watch").toFile())
                        .start(),
                new ProcessBuilder(
                                Stack.JAVA,
                                "-cp",
                                "cli/target/lib/*",
                                "examples/WatchEstimates.java",
                                Stack.DATA.resolve("stack.json").toString())
                        .directory(Stack.HOME.toFile())
                        .redirectErrorStream(true)
                        .redirectOutput(folder.resolve("example").toFile())
                        .start());
        try {
            awaitLine("watch", "Revision 1\nmain: no data");
            Simulated cohort = Simulated.of(600);
            study.upload("subjects", cohort.subjects());
            study.measure(cohort.lab());
            awaitLine("watch", "Revision 3\nmain: converged");
            awaitLine("example", "watched/main at revision 3: converged\n  dose ");
        } finally {
            watchers.forEach(Process::destroy);
        }
    }

    @Test
    void aLabWithdrawsResultsAndListsAndLiftsMarks() throws IOException {
        Api study = Api.create("client-lab", Simulated.STUDY);
        study.upload("subjects", Simulated.of(300).subjects());
        JsonNode codes = study.upload("batches?last=true", "").at("/batches/0/codes");
        String worklist = study.csv("/worklist");
        String results =
                "code,dose\n" + codes.get(0).asText() + ",2\n" + codes.get(1).asText() + ",2\n";
        study.upload("results", results);
        assertThat(run(0, "withdraw", study.id(), Files.writeString(folder.resolve("codes.csv"), results)))
                .contains("2 codes are owed again");
        assertThat(study.sampled().at("/counts/measured").asInt()).isZero();

        study.upload("unmeasurable?confirm=true", worklist);
        study.upload("unmeasurable", "id,reason\np1,refused\n");
        assertThat(study.sampled().at("/counts/toMeasure").asInt()).isZero();
        assertThat(run(0, "unmeasurable", study.id()))
                .startsWith("id,variable,reason\n")
                .contains("\np1,,refused\n");
        run(0, "unmeasurable", study.id(), "--lift", Files.writeString(folder.resolve("marked.csv"), worklist));
        assertThat(study.csv("/unmeasurable")).isEqualTo("id,variable,reason\np1,,refused\n");
        study.request().delete("/unmeasurable/p1").then().statusCode(200);
        String id = worklist.lines().toList().get(1).split(",")[0];
        study.upload("measurements", "id,dose\n" + id + ",1\n");
        study.request().delete("/measurements/" + id).then().statusCode(200);
        study.sampled();
        assertThat(study.csv("/worklist")).isEqualTo(worklist);
    }
}

package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.countermatch.io.json.Json;

/** A revision's export, in a file that lasts as long as the stack's folder. */
record Export(Path zip) {
    static Export of(Api study, long revision) {
        try {
            return new Export(Files.write(
                    Files.createTempFile(Stack.DATA, study.id(), ".zip"),
                    study.request()
                            .get("/export?revision=" + revision)
                            .then()
                            .statusCode(200)
                            .extract()
                            .asByteArray()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The latest export has to give the estimate that the study serves, to the last bit. */
    static void assertRepeats(Api study) {
        Export export = of(study, study.fitted().get("revision").asLong());
        assertThat((Object) Json.read(Offline.command("analyse", export.zip, "--json"), JsonNode.class)
                        .at("/estimates/0"))
                .as(study.id())
                .isEqualTo(study.get("/estimates/main"));
    }

    /** By name. */
    Map<String, String> files() {
        Map<String, String> files = new TreeMap<>();
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                files.put(entry.getName(), new String(in.readAllBytes(), UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return files;
    }

    String sets() {
        return Offline.command("sample", zip);
    }
}

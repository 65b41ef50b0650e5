package org.countermatch.sources;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.Request;

/** What a folder delivers to some code lists. */
record Delivered(List<Map<String, String>> rows, Delivery delivery) {
    static Delivered of(Path folder, String codes) throws Exception {
        CodeFilter filter = StudyFiles.read(Source.of("study", ("codes: " + codes).getBytes(UTF_8)), "s")
                .codes();
        try (Delivery delivery = Sources.at(folder.toString(), Map.of())
                .orElseThrow()
                .deliver(new Request("source", Request.Scope.EVERYTHING, filter, null, step -> {}))) {
            List<String[]> lines = new String(
                            delivery.records().content().open().readAllBytes(), UTF_8)
                    .lines()
                    .map(line -> line.replace("\"", "").split(",", -1))
                    .toList();
            String[] header = lines.get(0);
            return new Delivered(
                    lines.stream()
                            .skip(1)
                            .map(cells -> IntStream.range(0, header.length)
                                    .boxed()
                                    .collect(Collectors.toMap(i -> header[i], i -> cells[i])))
                            .toList(),
                    delivery);
        }
    }

    /** Some cells of each record that no later row replaces or deletes. */
    List<String> records(String... columns) {
        Map<String, Map<String, String>> left = new LinkedHashMap<>();
        rows.forEach(row -> left.compute(
                row.get("key"), (key, earlier) -> row.get("deleted").isEmpty() ? row : null));
        return left.values().stream()
                .map(row -> Stream.of(columns)
                        .map(row::get)
                        .collect(Collectors.joining(" "))
                        .strip())
                .toList();
    }

    String warnings() {
        return String.join("\n", delivery.warnings());
    }

    static void write(Path file, String content) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, content);
    }
}

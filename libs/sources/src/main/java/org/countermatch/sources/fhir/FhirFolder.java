package org.countermatch.sources.fhir;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.sources.delivery.RegistrySource;
import org.countermatch.tables.Source;
import org.jspecify.annotations.Nullable;

/** The files of an export that has been downloaded. */
public record FhirFolder(List<Path> files) implements RegistrySource {
    /** Empty unless the folder, or one just below it, has a file of resources. A downloader's log is none. */
    public static Optional<RegistrySource> at(Path folder) throws IOException {
        Map<Path, String> types = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder, 2, FileVisitOption.FOLLOW_LINKS)) {
            all.filter(file -> Files.isRegularFile(file)
                            && String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(ndjson|jsonl)(\\.gz)?"))
                    .forEach(file -> Ndjson.read(Source.of(file), line -> {
                        types.put(file, line.type());
                        return false;
                    }));
        }
        List<Path> files = types.keySet().stream()
                .filter(file -> !"".equals(types.get(file)))
                .sorted(Comparator.comparing(file -> !"Medication".equals(types.get(file))))
                .toList();
        return files.isEmpty() ? Optional.empty() : Optional.of(new FhirFolder(files));
    }

    @Override
    public String kind() {
        return "fhir";
    }

    @Override
    public void read(@Nullable String place, DeliveryWriter out) {
        Resources resources = new Resources(out, false, 0);
        for (Path file : files) {
            out.request().progress().accept("Reading " + file.getFileName());
            Ndjson.read(Source.of(file), line -> {
                if (line.type().equals("OperationOutcome")
                        && !Outcomes.issues(line.resource(), true).isEmpty()) {
                    out.warn(file.getFileName() + " says that the export failed in part, so data may be missing.");
                }
                return resources.add(line);
            });
        }
        resources.finish();
    }
}

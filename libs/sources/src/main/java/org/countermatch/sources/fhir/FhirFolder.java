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
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.sources.delivery.RegistrySource;
import org.jspecify.annotations.Nullable;

/**
 * The files of one export that has been downloaded, or of several in folders of their own. Those are read in the order of their names, and
 * each one's deletions after its other files, so that a later export replaces and cancels what an earlier one said.
 */
public final class FhirFolder implements RegistrySource {
    private static final int DEEPEST = 6;
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private final Path folder;
    /** With the type of each one's first resource. */
    private final Map<Path, String> files;

    private FhirFolder(Path folder, Map<Path, String> files) {
        this.folder = folder;
        this.files = files;
    }

    /** Empty unless the folder, or one below it, has a file of resources. A downloader's log is none. */
    public static Optional<RegistrySource> at(Path folder) throws IOException {
        Map<Path, String> types = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder, DEEPEST, FileVisitOption.FOLLOW_LINKS)) {
            all.filter(file -> Files.isRegularFile(file)
                            && String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(ndjson|jsonl)(\\.gz)?"))
                    .forEach(file -> Ndjson.read(Source.of(file), line -> {
                        types.put(file, line.type());
                        return false;
                    }));
        }
        types.values().removeIf(String::isEmpty);
        return types.isEmpty() ? Optional.empty() : Optional.of(new FhirFolder(folder, types));
    }

    @Override
    public String kind() {
        return "fhir";
    }

    @Override
    public void read(@Nullable String place, DeliveryWriter out) {
        Resources resources = Resources.ofFiles(out);
        read(folder, resources, out);
        resources.finish();
        files.values().stream()
                .filter(Resources.TYPES::contains)
                .collect(Collectors.groupingBy(type -> type, TreeMap::new, Collectors.counting()))
                .forEach((type, count) -> out.read(type + " from " + Words.count(count, "file", "files")));
    }

    private void read(Path export, Resources resources, DeliveryWriter out) {
        List<Path> inside = files.keySet().stream()
                .filter(file -> file.startsWith(export))
                .map(file -> export.resolve(export.relativize(file).getName(0)))
                .distinct()
                .sorted(Comparator.comparing((Path path) -> files.containsKey(path)
                                ? Resources.turnOf(files.getOrDefault(path, ""))
                                : isOfDeletions(path) ? 4 : 3)
                        .thenComparing(FhirFolder::sortKey))
                .toList();
        for (Path path : inside) {
            if (files.containsKey(path)) {
                readFile(path, resources, out);
            } else {
                List<String> ownDeletions = resources.takeDeletions();
                read(path, resources, out);
                resources.deleteLater(ownDeletions);
            }
        }
        resources.applyDeletions();
    }

    private static void readFile(Path file, Resources resources, DeliveryWriter out) {
        out.request().progress().accept("Reading " + file.getFileName());
        Ndjson.read(Source.of(file), line -> {
            List<String> errors = line.type().equals("OperationOutcome")
                    ? OperationOutcomes.issues(line.resource(), true)
                    : List.of();
            if (!errors.isEmpty()) {
                throw line.error(
                        "says that the export failed in part (" + Words.list(errors)
                                + "), so none of it was used. Export again; or, if what failed does not bear on the study, move this file out of the folder");
            }
            return resources.add(line);
        });
    }

    private static boolean isOfDeletions(Path folder) {
        return String.valueOf(folder.getFileName()).equalsIgnoreCase("deleted");
    }

    /** So that export-9 comes before export-10. */
    private static String sortKey(Path path) {
        return DIGITS.matcher(String.valueOf(path.getFileName()))
                .replaceAll(number -> "0".repeat(Math.max(0, 20 - number.group().length())) + number.group());
    }
}

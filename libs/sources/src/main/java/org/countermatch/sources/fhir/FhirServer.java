package org.countermatch.sources.fhir;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.io.json.Json;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.sources.delivery.RegistrySource;
import org.countermatch.sources.delivery.SourceException;
import org.jspecify.annotations.Nullable;

/** A server's $export. After the first, an export asks only for what has changed, wherever that is enough. */
public final class FhirServer implements RegistrySource {
    private static final Pattern ADDRESS =
            Pattern.compile("(.*?)((?:/Patient|/Group/[^/]+)?)(?:/(?:\\$|%24)export)?/*(\\?.*)?");

    /** A write can be stamped before an export began, and be committed or indexed after it. */
    private static final Duration OVERLAP = Duration.ofHours(1);

    private final URI base;
    private final URI kickOff;
    private final boolean ofGroup;
    private final @Nullable BackendClient client;
    private final Patience patience;

    /**
     * What one export tells the next.
     *
     * @param since null if the next has to be whole
     */
    record Place(@Nullable String since, int components) {}

    /** The address is the server's base, or that of an export, with any parameters of its own. */
    public FhirServer(String address, Map<String, String> environment) throws IOException {
        this(address, environment, Patience.USUAL);
    }

    FhirServer(String address, Map<String, String> environment, Patience patience) throws IOException {
        this.patience = patience;
        Matcher parts = ADDRESS.matcher(address);
        try {
            if (!parts.matches()
                    || URI.create(address).getHost() == null
                    || URI.create(address).getUserInfo() != null
                    || address.contains("_since=")) {
                throw malformed();
            }
            base = URI.create(parts.group(1));
            kickOff = URI.create(base + parts.group(2) + "/$export" + Objects.toString(parts.group(3), ""));
        } catch (IllegalArgumentException e) {
            throw malformed();
        }
        ofGroup = parts.group(2).startsWith("/Group");
        client = BackendClient.of(environment);
    }

    @Override
    public String kind() {
        return "fhir";
    }

    @Override
    public void read(@Nullable String place, DeliveryWriter out) throws IOException, InterruptedException {
        Place last = place == null ? new Place(null, 0) : Json.read(place, Place.class);
        String name = out.request().name();
        try (BulkExport export =
                BulkExport.open(new BulkHttp(name, base, client, patience), kickOff, last.since(), out.request())) {
            JsonNode manifest = export.await();
            OffsetDateTime began;
            try {
                // Some servers stamp an export when it ends, and then miss what was written while it ran.
                began = OffsetDateTime.parse(manifest.path("transactionTime").asText())
                        .minus(export.took());
            } catch (DateTimeException e) {
                throw new SourceException(name + ": the manifest's transactionTime is not a time");
            }
            out.completeThrough(began.toLocalDate().minusDays(1));
            checkErrors(export, manifest, out);
            Resources resources = Resources.ofExport(out, export.changesOnly(), last.components());
            List<Integer> files = IntStream.range(0, manifest.path("output").size())
                    .boxed()
                    .filter(i -> Resources.TYPES.contains(type(manifest, i)))
                    .sorted(Comparator.comparing(i -> Resources.turnOf(type(manifest, i))))
                    .toList();
            for (int file : files) {
                export.read("output", file, resources::add);
            }
            for (int file = 0; file < manifest.path("deleted").size(); file++) {
                export.read("deleted", file, resources::add);
            }
            resources.finish();
            files.stream()
                    .collect(Collectors.groupingBy(i -> type(manifest, i), TreeMap::new, Collectors.counting()))
                    .forEach((type, count) -> out.read(type + " from " + Words.count(count, "file", "files")));
            // A group's new member comes without their past, a changed order without its drug, and an age without its
            // birth.
            boolean wholeNext =
                    ofGroup || resources.refersToMedications() || (export.changesOnly() && resources.lacksBirths());
            String since = DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                    began.minus(OVERLAP).truncatedTo(ChronoUnit.SECONDS));
            out.reached(Json.write(new Place(wholeNext ? null : since, resources.components())), !export.changesOnly());
            if (wholeNext && export.changesOnly()) {
                out.completeThrough(null);
                out.warn(
                        "the changes refer to resources that did not come with them, so the data counts as complete only after the next pull, which is whole.");
            }
        }
    }

    private static void checkErrors(BulkExport export, JsonNode manifest, DeliveryWriter out)
            throws IOException, InterruptedException {
        Set<String> errors = new LinkedHashSet<>();
        Set<String> remarks = new LinkedHashSet<>();
        for (String list : List.of("error", "outcome")) {
            for (int file = 0; file < manifest.path(list).size(); file++) {
                export.read(list, file, line -> {
                    errors.addAll(OperationOutcomes.issues(line.resource(), true));
                    remarks.addAll(OperationOutcomes.issues(line.resource(), false));
                    return true;
                });
            }
        }
        if (manifest.path("link").findValuesAsText("relation").contains("next")) {
            errors.add("its manifest has further pages");
        }
        if (!errors.isEmpty()) {
            throw new SourceException(
                    out.request().name() + ": the export failed in part, so none of it was used: " + Words.list(errors)
                            + ". If the server lacks a type, name the others in the address, as in $export?_type=Patient,Condition");
        }
        if (!remarks.isEmpty()) {
            out.warn("the server remarks: " + Words.list(remarks));
        }
    }

    private static String type(JsonNode manifest, int file) {
        return manifest.path("output").path(file).path("type").asText();
    }

    private static InvalidInputException malformed() {
        return new InvalidInputException(
                "a FHIR server's address must look like https://example.org/fhir, with no user, password or _since in it");
    }
}

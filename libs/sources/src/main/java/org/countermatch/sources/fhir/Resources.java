package org.countermatch.sources.fhir;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Coding;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.sources.delivery.PartialDate;
import org.countermatch.tables.Limits;
import org.jspecify.annotations.Nullable;

/** Makes subjects and records of resources. A record's key is its resource's type and id, which is all that a deletion names. */
final class Resources {
    /** The types that are read. */
    static final List<String> TYPES = Stream.concat(
                    Stream.of("Patient", "Medication"),
                    EventType.BY_NAME.keySet().stream().sorted())
            .toList();

    private static final Pattern DATE = Pattern.compile("(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:T.*)?)?)?");
    private static final Pattern PATIENT =
            Pattern.compile("(?:(?:.*/)?Patient/|urn:uuid:)([^/?\\p{Cc}]{1,200})(?:/_history/.*)?");
    private static final Pattern REFERENCE = Pattern.compile("(?:.*/)?([A-Z][A-Za-z]+)/([^/?]+)(?:/_history/.*)?");
    private static final DeliveryWriter.Doubt UNPLACED = new DeliveryWriter.Doubt(
            "resource names no patient by id, or has no date",
            "resources name no patient by id, or have no date",
            "They were left out.");
    private static final DeliveryWriter.Doubt NO_DRUG = new DeliveryWriter.Doubt(
            "resource refers to a Medication that is not there",
            "resources refer to a Medication that is not there",
            "They were left out.");
    private static final DeliveryWriter.Doubt UNOBSERVED = new DeliveryWriter.Doubt(
            "patient has no birth, or has died with no date after it",
            "patients have no birth, or have died with no date after it",
            "They were left out.");
    private static final DeliveryWriter.Doubt MERGED = new DeliveryWriter.Doubt(
            "patient is replaced by another",
            "patients are replaced by another",
            "They were left out, with any records that still name them.");

    private final DeliveryWriter out;
    private final boolean changes;
    /** Empty for someone who is deleted or left out. */
    private final Map<String, Optional<Patient>> patients = new LinkedHashMap<>();

    private final Map<String, JsonNode> medications = new HashMap<>();
    private final List<Ndjson.Line> awaitingMedication = new ArrayList<>();
    private final List<String> deleted = new ArrayList<>();
    private final Map<String, Set<String>> units = new TreeMap<>();
    private int components;
    private boolean refersToMedications;

    private record Patient(
            LocalDate birth,
            @Nullable LocalDate death,
            @Nullable String sex) {}

    /**
     * Starts a reading.
     *
     * @param changes whether the resources may replace earlier ones, whose records then have to be deleted
     * @param components the most records that any earlier resource's components gave
     */
    Resources(DeliveryWriter out, boolean changes, int components) {
        this.out = out;
        this.changes = changes;
        this.components = components;
    }

    int components() {
        return components;
    }

    boolean refersToMedications() {
        return refersToMedications;
    }

    boolean add(Ndjson.Line line) {
        switch (line.type()) {
            case "" -> throw line.error("is not a FHIR resource, since it has no resourceType");
            case "Patient" -> patients.put(id(line), patient(line));
            case "Medication" -> medications.put(id(line), line.resource().path("code"));
            case "Bundle" -> bundle(line);
            default -> event(line, false);
        }
        return true;
    }

    /** Follows the last resource. Deletions come last, since a file of them has no place among the others. */
    void finish() {
        awaitingMedication.forEach(line -> event(line, true));
        for (String url : deleted) {
            Matcher reference = REFERENCE.matcher(url);
            if (!reference.matches()) {
                out.warn("a deletion names no resource by type and id, and was passed over.");
            } else if (reference.group(1).equals("Patient")) {
                patients.put(reference.group(2), Optional.empty());
            } else if (EventType.BY_NAME.containsKey(reference.group(1))) {
                deleteFrom(reference.group(1) + "/" + reference.group(2), 0);
            }
        }
        patients.forEach((id, found) -> {
            found.ifPresent(
                    patient -> out.subject(id, patient.birth(), patient.birth(), patient.death(), patient.sex()));
            boolean recorded = found.map(Patient::death)
                    .map(day -> out.death("Patient/" + id + "#death", id, day))
                    .orElse(false);
            if (changes && !recorded) {
                out.deletion("Patient/" + id + "#death");
            }
            if (changes && found.isEmpty()) {
                out.retraction(id);
            }
        });
        units.forEach((code, seen) -> {
            if (seen.size() > 1) {
                out.warn("the values of " + code + " are in several units (" + Words.list(seen)
                        + "), and were not converted.");
            }
        });
    }

    private void bundle(Ndjson.Line line) {
        for (JsonNode entry : line.resource().path("entry")) {
            if (entry.at("/request/method").asText().equals("DELETE")) {
                deleted.add(entry.at("/request/url").asText());
            } else if (entry.has("resource")) {
                add(new Ndjson.Line(line.source(), line.number(), entry.get("resource")));
            }
        }
    }

    private Optional<Patient> patient(Ndjson.Line line) {
        String id = id(line);
        JsonNode resource = line.resource();
        if (resource.path("link").findValuesAsText("type").contains("replaced-by")) {
            out.count(MERGED, id);
            return Optional.empty();
        }
        PartialDate born = date(line, resource.path("birthDate"));
        PartialDate died = date(line, resource.path("deceasedDateTime"));
        LocalDate birth = born == null ? null : born.impute(null, died == null ? null : died.last(), out, id);
        LocalDate death = died == null ? null : died.impute(birth, null, out, id);
        if (birth == null || (death == null ? resource.path("deceasedBoolean").asBoolean() : death.isBefore(birth))) {
            out.count(UNOBSERVED, id);
            return Optional.empty();
        }
        String sex = resource.path("gender").asText();
        return Optional.of(new Patient(birth, death, sex.equals("male") || sex.equals("female") ? sex.intern() : null));
    }

    private void event(Ndjson.Line line, boolean lastChance) {
        EventType type = EventType.BY_NAME.get(line.type());
        if (type == null) {
            return;
        }
        JsonNode resource = line.resource();
        String key = type.name() + "/" + id(line);
        JsonNode concept = resource.at(type.code());
        if (concept.isMissingNode() && resource.has("medicationReference")) {
            concept = medication(resource);
            if (concept == null && !lastChance) {
                awaitingMedication.add(line);
                return;
            }
            if (concept == null) {
                out.count(NO_DRUG, key);
            }
        }
        boolean happened = EventType.happened(resource);
        if (!(happened && concept != null && write(line, type, key, concept, resource)) && changes) {
            out.deletion(key);
        }
        int written = 0;
        for (JsonNode component : resource.path("component")) {
            written +=
                    happened && write(line, type, key + "#" + (written + 1), component.path("code"), component) ? 1 : 0;
        }
        components = Math.max(components, written);
        if (changes) {
            deleteFrom(key, written + 1);
        }
    }

    /** The record 0 is the resource's own, and the others are its components'. */
    private void deleteFrom(String key, int first) {
        for (int i = first; i <= (key.startsWith("Observation/") ? components : 0); i++) {
            out.deletion(i == 0 ? key : key + "#" + i);
        }
    }

    private @Nullable JsonNode medication(JsonNode resource) {
        String reference = resource.at("/medicationReference/reference").asText();
        for (JsonNode contained : resource.path("contained")) {
            if (reference.equals("#" + contained.path("id").asText())) {
                return contained.path("code");
            }
        }
        refersToMedications = true;
        Matcher named = REFERENCE.matcher(reference);
        return medications.get(named.matches() ? named.group(2) : reference.replaceFirst("^urn:uuid:", ""));
    }

    /** Returns whether it wrote a record. */
    private boolean write(Ndjson.Line line, EventType type, String key, JsonNode concept, JsonNode valued) {
        List<JsonNode> codings = concept.findValues("coding").stream()
                .flatMap(JsonNode::valueStream)
                .filter(each -> each.hasNonNull("code"))
                .toList();
        if (codings.isEmpty()) {
            return false;
        }
        Coding coding = new Coding(
                word(codings.get(0), "code"),
                word(codings.get(0), "system"),
                codings.stream()
                        .skip(1)
                        .map(other -> word(other, "system") + "|" + word(other, "code"))
                        .collect(Collectors.joining(" ")),
                "",
                "",
                "");
        if (!out.wants(coding, codings.get(0).path("display").asText())) {
            return false;
        }
        JsonNode resource = line.resource();
        Matcher patient = PATIENT.matcher(EventType.first(resource, List.of("/subject/reference", "/patient/reference"))
                .asText());
        PartialDate start = date(line, EventType.first(resource, type.dates()));
        if (!patient.matches() || start == null) {
            out.count(UNPLACED, key);
            return false;
        }
        LocalDate day = start.impute(null, null, out, key);
        PartialDate end = date(line, EventType.first(resource, type.ends()));
        long supply = EventType.supply(resource);
        JsonNode value = EventType.first(valued, type.values());
        if (valued.has("valueQuantity")) {
            units.computeIfAbsent(coding.code(), absent -> new TreeSet<>())
                    .add(EventType.first(valued, List.of("/valueQuantity/code", "/valueQuantity/unit"))
                            .asText("none"));
        }
        out.record(
                key,
                patient.group(1),
                day,
                coding,
                end != null ? end.impute(day, null, out, key) : supply > 0 ? day.plusDays(supply) : null,
                value.isNumber() && Double.isFinite(value.asDouble()) ? Double.valueOf(value.asDouble()) : null);
        return true;
    }

    private static String word(JsonNode coding, String part) {
        return coding.path(part).asText().replaceAll("[\\s\\p{Cc}]", "");
    }

    private static String id(Ndjson.Line line) {
        String id = line.resource().path("id").asText();
        if (id.isBlank() || id.length() > Limits.TEXT_CHARACTERS || id.chars().anyMatch(Character::isISOControl)) {
            throw line.error("the " + line.type() + " has no usable id");
        }
        return id;
    }

    /** The day as it is written, whatever its zone. */
    private static @Nullable PartialDate date(Ndjson.Line line, JsonNode given) {
        if (given.isMissingNode() || given.isNull()) {
            return null;
        }
        Matcher parts = DATE.matcher(given.asText());
        try {
            if (parts.matches()) {
                return PartialDate.of(
                        Integer.parseInt(parts.group(1)),
                        Integer.parseInt(Objects.requireNonNullElse(parts.group(2), "0")),
                        Integer.parseInt(Objects.requireNonNullElse(parts.group(3), "0")));
            }
        } catch (DateTimeException e) {
            throw line.error(Words.quote(given.asText()) + " is not a day of the calendar");
        }
        throw line.error(Words.quote(given.asText()) + " is not a FHIR date");
    }
}

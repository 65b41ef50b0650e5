package org.countermatch.sources.naaccr;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.codes.Coding;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.DayCounts;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.sources.delivery.PartialDate;
import org.jspecify.annotations.Nullable;

/** Makes a subject of each patient, who is observed from birth to the last contact, and a record of each tumour. */
final class Patients {
    private static final Map<String, String> SEXES = Map.of("1", "male", "2", "female");
    private static final Map<String, String> FOUND_AFTER_DEATH =
            Map.of("6", "naaccr|#autopsy", "7", "naaccr|#certificate");
    private static final Set<String> NO_CAUSE = Set.of("", "0000", "7777", "7797");
    private static final DeliveryWriter.Doubt UNDATED = new DeliveryWriter.Doubt(
            "tumour has no year of diagnosis", "tumours have no year of diagnosis", "They were left out.");
    private static final DeliveryWriter.Doubt OUTSIDE = new DeliveryWriter.Doubt(
            "tumour is dated before birth or after the last contact",
            "tumours are dated before birth or after the last contact",
            "They were kept as they are, outside the time that the file observes.");
    private static final DeliveryWriter.Doubt LATE = new DeliveryWriter.Doubt(
            "tumour is known only from an autopsy or a death certificate",
            "tumours are known only from an autopsy or a death certificate",
            "They were kept. To leave them out, give the code list exclude: [\"#autopsy\", \"#certificate\"].");
    private static final DeliveryWriter.Doubt UNOBSERVED = new DeliveryWriter.Doubt(
            "patient lacks a birth, or a last contact after it",
            "patients lack a birth, or a last contact after it",
            "They were left out of the cohort.");
    private static final DeliveryWriter.Doubt REPEATED = new DeliveryWriter.Doubt(
            "patient comes again, with other dates or another sex",
            "patients come again, with other dates or another sex",
            "The entry with the latest contact was taken.");

    private final Source source;
    private final DeliveryWriter out;
    /** Some files have a Patient for each tumour, so people are written last. */
    private final Map<String, Patient> patients = new LinkedHashMap<>();

    private record Patient(
            String key,
            @Nullable LocalDate birth,
            @Nullable LocalDate last,
            @Nullable String sex,
            boolean dead,
            String cause) {}

    Patients(Source source, DeliveryWriter out) {
        this.source = source;
        this.out = out;
    }

    void add(String registry, Items items, List<Items> tumours) {
        String id = items.get("patientIdNumber");
        if (id.isEmpty() || id.length() > Limits.TEXT_CHARACTERS) {
            throw source.error(items.line(), "the Patient has no usable patientIdNumber");
        }
        List<PartialDate> diagnoses = tumours.stream()
                .flatMap(tumour -> Stream.ofNullable(tumour.date("dateOfDiagnosis", source)))
                .toList();
        PartialDate born = items.date("dateOfBirth", source);
        PartialDate seen = items.date("dateOfLastContact", source);
        LocalDate birth = born == null
                ? null
                : born.impute(
                        null,
                        Stream.concat(diagnoses.stream(), Stream.ofNullable(seen))
                                .map(PartialDate::last)
                                .min(Comparator.naturalOrder())
                                .orElse(null),
                        out,
                        id);
        LocalDate last = seen == null
                ? null
                : seen.impute(
                        Stream.concat(diagnoses.stream().map(PartialDate::first), Stream.ofNullable(birth))
                                .max(Comparator.naturalOrder())
                                .orElse(null),
                        null,
                        out,
                        id);
        Patient patient = new Patient(
                "naaccr/" + registry + "/" + id,
                birth,
                last,
                SEXES.get(items.get("sex", "sexAssignedAtBirth")),
                items.get("vitalStatus").matches("[04]"),
                items.get("causeOfDeath"));
        patients.merge(id, patient, (earlier, later) -> {
            if (!earlier.equals(later)) {
                out.count(REPEATED, id);
            }
            return earlier.last() != null && (last == null || last.isBefore(earlier.last())) ? earlier : later;
        });
        tumours.forEach(tumour -> tumour(id, patient, tumour));
    }

    void finish() {
        patients.forEach((id, patient) -> {
            LocalDate birth = patient.birth();
            LocalDate last = patient.last();
            if (birth != null && last != null && !last.isBefore(birth)) {
                out.subject(id, birth, birth, last, patient.sex());
            } else if (out.wantsPeople()) {
                out.count(UNOBSERVED, id);
            }
            if (patient.dead() && last != null) {
                out.death(patient.key() + "/death", id, last);
                Coding cause = Coding.of(patient.cause(), "causeOfDeath");
                if (!NO_CAUSE.contains(patient.cause()) && out.wants(cause, "")) {
                    out.record(patient.key() + "/cause", id, last, cause, null, null);
                }
            }
        });
        DayCounts contacts = new DayCounts();
        patients.values().stream()
                .flatMap(patient -> Stream.ofNullable(patient.last()))
                .filter(day -> !day.isAfter(LocalDate.now(ZoneOffset.UTC)))
                .forEach(contacts::add);
        out.completeThrough(contacts.reachedByMany());
        out.observesFromBirth();
    }

    private void tumour(String id, Patient patient, Items items) {
        Coding coding = new Coding(
                items.get("primarySite"),
                "tumour",
                FOUND_AFTER_DEATH.getOrDefault(items.get("typeOfReportingSource"), ""),
                "",
                items.get("histologicTypeIcdO3", "histologyIcdO2"),
                items.get("behaviorCodeIcdO3", "behaviorIcdO2"));
        if (!out.wants(coding, "")) {
            return;
        }
        PartialDate given = items.date("dateOfDiagnosis", source);
        if (given == null) {
            out.count(UNDATED, id);
            return;
        }
        LocalDate day = given.impute(patient.birth(), patient.last(), out, id);
        if ((patient.birth() != null && day.isBefore(patient.birth()))
                || (patient.last() != null && day.isAfter(patient.last()))) {
            out.count(OUTSIDE, id);
        }
        if (!coding.otherCodes().isEmpty()) {
            out.count(LATE, id);
        }
        String number = items.get("tumorRecordNumber");
        out.record(
                patient.key() + "/" + (number.isEmpty() ? day + "/" + coding.shown() : number),
                id,
                day,
                coding.with(out.request().filter().columns().stream()
                        .collect(Collectors.toMap(name -> name, name -> items.get(name)))),
                null,
                null);
    }
}

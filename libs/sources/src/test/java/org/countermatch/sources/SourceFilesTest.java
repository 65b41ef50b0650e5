package org.countermatch.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** OMOP, FHIR and NAACCR in files: public ones against tables that others made of them, and small ones with each trap. */
class SourceFilesTest {
    @TempDir
    Path folder;

    private record Tables(List<String> subjects, List<String> records, String warnings) {}

    private static Path shared(String name) {
        Path file = Path.of("../../../shared/registries").resolve(name);
        assumeTrue(Files.exists(file) || System.getenv("CI") != null, "skipped without " + file);
        return file;
    }

    private static Tables read(Path source, String codes) throws Exception {
        CodeFilter filter = codes == null
                ? CodeFilter.EVERYTHING
                : StudyFiles.read(Source.of("study", ("codes: " + codes).getBytes(UTF_8)), "s")
                        .codes();
        try (Delivery delivery = Sources.at(source.toString(), Map.of())
                .orElseThrow()
                .deliver(new Request("source", Request.Scope.EVERYTHING, filter, null, step -> {}))) {
            return new Tables(
                    lines(delivery.subjects()), lines(delivery.records()), String.join("\n", delivery.warnings()));
        }
    }

    private static List<String> lines(Delivery.Part part) throws IOException {
        return new String(part.content().open().readAllBytes(), UTF_8)
                .lines()
                .skip(1)
                .toList();
    }

    private static List<String> cells(List<String> rows, int... columns) {
        return rows.stream()
                .map(row -> row.split(",", -1))
                .map(row -> IntStream.of(columns)
                        .mapToObj(i -> row[i])
                        .collect(Collectors.joining(" "))
                        .strip())
                .toList();
    }

    private static List<String> expected(String name) throws IOException {
        return Files.readAllLines(shared(name)).stream().skip(1).toList();
    }

    private Path file(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content.replace('\'', '"'));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v250-incidence-1000", "v250-abstract-10", "v180-incidence-100"})
    void everyTumourOfANaaccrSampleIsRead(String sample) throws Exception {
        String name = "naaccr/naaccr-xml-sample-" + sample + ".xml.gz";
        Tables tables = read(shared(name), "{all: {include: [C], system: tumour}}");
        List<String> rows = expected(name + ".expected.csv");
        assertThat(cells(tables.records(), 0, 1, 2, 9, 10).stream().map(row -> row.replace("-", "")))
                .containsExactlyElementsOf(cells(rows, 0, 8, 9, 10, 11));
        assertThat(cells(tables.subjects(), 0, 1, 3).stream().map(row -> row.replace("-", "")))
                .containsExactlyElementsOf(
                        cells(rows, 0, 2, 3).stream().distinct().toList());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "standard-file-extension",
                "test-cdata",
                "test_Cp1252",
                "test_UTF-8_with_bom",
                "valid_namespace-with-prefix-1",
                "xml-reader-two-patients"
            })
    void eachSpellingOfNaaccrXmlIsRead(String name) throws Exception {
        assertThat(read(shared("naaccr/" + name + ".xml"), "{site: [C123]}").warnings())
                .contains("1 tumour has no year of diagnosis (00000001)");
    }

    private static String items(String pairs) {
        return Stream.of(pairs.split(" "))
                .map(pair -> "<Item naaccrId='" + pair.replace("=", "'>") + "</Item>")
                .collect(Collectors.joining());
    }

    private Path tumours() throws IOException {
        return file(
                "tumours.xml",
                "<NaaccrData>\n<Patient>"
                        + items(
                                "patientIdNumber=01 dateOfBirth=1950 dateOfLastContact=20100310 vitalStatus=0 sexAssignedAtBirth=2")
                        + "<Tumor>"
                        + items("dateOfDiagnosis=201003 primarySite=C504 histologicTypeIcdO3=8500 behaviorCodeIcdO3=3")
                        + "</Tumor><Tumor>"
                        + items(
                                "dateOfDiagnosis=20059999 primarySite=C509 histologicTypeIcdO3=8500 behaviorCodeIcdO3=2")
                        + "</Tumor></Patient>\n</NaaccrData>");
    }

    @Test
    void partialDatesKeepTheirOrderAndAreCounted() throws Exception {
        Tables tables = read(tumours(), null);
        assertThat(tables.subjects()).containsExactly("01,1950-07-01,1950-07-01,2010-03-10,female");
        assertThat(cells(tables.records(), 1, 2))
                .containsExactly("2010-03-10 C504", "2005-07-01 C509", "2010-03-10 death");
        assertThat(tables.warnings()).contains("3 dates lack their day or month");
    }

    @Test
    void xmlThatNamesAnEntityOrIsCutShortIsRefusedWithItsLine() throws Exception {
        Path other = file("other.txt", "42");
        Path entity = file(
                "entity.xml",
                "<?xml version='1.0'?>\n<!DOCTYPE x [<!ENTITY e SYSTEM '" + other.toUri()
                        + "'>]>\n<NaaccrData><Patient>" + items("patientIdNumber=&e;") + "</Patient></NaaccrData>");
        assertThatThrownBy(() -> read(entity, null)).hasMessageContaining("row 2: has a DOCTYPE");
        Path cut = file("cut.xml", Files.readString(tumours()).replace("\n</NaaccrData>", ""));
        assertThatThrownBy(() -> read(cut, null)).hasMessageContaining("cut.xml row 2: is not well-formed");
    }

    @Test
    void aBulkFolderGivesThePatientsAndCodesThatPythonFound() throws Exception {
        Tables tables = read(shared("fhir/synthea"), "{stroke: {exact: ['230690007']}, systolic: {exact: [8480-6]}}");
        assertThat(cells(tables.subjects(), 0, 4, 1, 3))
                .containsExactlyInAnyOrderElementsOf(
                        cells(expected("fhir/synthea/expected-patients.csv"), 0, 1, 2, 3).stream()
                                .map(row -> row.replaceFirst("T\\d\\d:.*", ""))
                                .toList());
        assertThat(cells(tables.records(), 2)).filteredOn("230690007"::equals).hasSize(39);
        assertThat(cells(tables.records(), 2)).filteredOn("8480-6"::equals).hasSize(5660);
    }

    @Test
    void fhirThatNeverHappenedIsSkippedAndDrugsAreFoundWhereverTheyAre() throws Exception {
        file("all.ndjson", """
                {'resourceType':'Patient','id':'a','gender':'other','birthDate':'1950-02'}
                {'resourceType':'Patient','id':'b','birthDate':'1950-02-01','deceasedBoolean':true}
                {'resourceType':'Condition','id':'1',@,'code':#,'onsetDateTime':'2000-01-01T23:59:00-08:00'}
                {'resourceType':'Condition','id':'2',@,'code':#,'onsetDateTime':'2001','verificationStatus':{'coding':[{'code':'refuted'}]}}
                {'resourceType':'Condition','id':'3',@,'code':#}
                {'resourceType':'MedicationDispense','id':'4',@,'medicationReference':{'reference':'Medication/m'},'whenHandedOver':'2002-01-01','daysSupply':{'value':2,'code':'wk'}}
                {'resourceType':'Medication','id':'m','code':#}
                """.replace("@", "'subject':{'reference':'Patient/a'}")
                .replace("#", "{'coding':[{'system':'s','code':'1'},{'system':'icd','code':'K25'}]}"));
        Tables tables = read(folder, "{bleed: {include: [K25], system: icd}}");
        assertThat(tables.subjects()).containsExactly("a,1950-02-15,1950-02-15,,");
        assertThat(cells(tables.records(), 6, 1, 4))
                .containsExactly("Condition/1 2000-01-01", "MedicationDispense/4 2002-01-01 2002-01-14");
        assertThat(tables.warnings())
                .contains("1 patient has no birth, or has died with no date", "has no date (Condition/3)");
        file("more.ndjson", "{'resourceType':'Patient','id':'c'}\n{'resourceType':'Pat");
        assertThatThrownBy(() -> read(folder, null)).hasMessageContaining("more.ndjson row 2: is not JSON");
    }

    @Test
    void omopJoinsPeriodsEndsThemAtDeathAndFindsDescendants() throws Exception {
        file("PERSON.csv", "PERSON_ID,GENDER_CONCEPT_ID,YEAR_OF_BIRTH\n1,8507,1950\n2,0,1960\n");
        file(
                "observation_period.csv",
                "person_id,observation_period_start_date,observation_period_end_date\n1,2005-01-01,2010-01-01\n1,2000-01-01,2001-12-31\n1,2002-01-01,2003-01-01\n9,2000-01-01,2001-01-01\n");
        file("death.csv", "person_id,death_date\n1,2008-01-01\n");
        file("concept_ancestor.csv", "ancestor_concept_id,descendant_concept_id\n10,11\n10,12\n");
        file(
                "measurement.csv",
                "measurement_id,person_id,measurement_concept_id,measurement_date,value_as_number,measurement_source_value\n1,1,11,2001-01-01,5.5,\n1,1,11,2002-01-01,6,x\n2,1,12,2001-01-01,1,x\n3,1,13,2001-01-01,1,x\n");
        Tables tables = read(folder, "{m: {concepts: [10], excludeConcepts: [12]}, dead: [death]}");
        assertThat(tables.subjects())
                .containsExactly("1,1950-07-01,2000-01-01,2003-01-01,male", "1,1950-07-01,2005-01-01,2008-01-01,male");
        assertThat(cells(tables.records(), 1, 5).stream().map(row -> row.replace("\"", "")))
                .containsExactly("2008-01-01", "2001-01-01 5.5", "2002-01-01 6");
        assertThat(tables.warnings())
                .contains(
                        "1 observation period names an id that is not in person (9)",
                        "1 person has no observation period");
        file("death.csv", "person_id,death_date\n1,2008-13-01\n");
        assertThatThrownBy(() -> read(folder, null)).hasMessageContaining("death.csv row 2: death_date");
    }
}

package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** An assay lab reads all that its role can while a study grows, and guesses who is a case by each thing that differs between specimens. */
@Tag("long")
class BlindingIT {
    private static final String TOKEN = "the-token-of-the-assay-lab";
    private static final String STUDY =
            "{seed: 1, variables: {dose: {type: number, measured: true}}, design: {%s}, batches: {size: 22, minimumSets: 8, duplicates: 2}}";

    @AutoClose
    private static Application gateway;

    /** By clue, each code's score. */
    private final Map<String, Map<String, Double>> clues = new HashMap<>();

    private final Set<String> cases = new HashSet<>();

    @BeforeAll
    static void start() throws IOException {
        Map<String, String> environment = Application.secondGateway();
        environment.put("COUNTERMATCH_TOKENS", "assay: {token: " + TOKEN + ", roles: [assay]}");
        gateway = Application.start("gateway", Application.freePort(), environment)
                .ready();
    }

    private static RequestSpecification asAssayLab(Api study) {
        return RestAssured.given()
                .baseUri(gateway.url())
                .basePath("/api/v1/studies/" + study.id())
                .header("Authorization", "Bearer " + TOKEN);
    }

    private static Api enrolled(String id, String design) {
        Api study = Api.create(id, STUDY.formatted(design));
        study.upload(
                "subjects",
                IntStream.range(0, 3000)
                        .mapToObj(i -> "p" + i + ",1000,0\n")
                        .collect(Collectors.joining("", "id,exit,event\n", "")));
        return study;
    }

    private void addCases(Api study, int count) {
        StringBuilder rows = new StringBuilder("id,exit,event\n");
        for (int i = 0; i < count; i++) {
            int number = cases.size() + 1;
            cases.add("p" + number);
            rows.append("p" + number + "," + number + ",1\n");
        }
        study.upload("subjects?confirm=true", rows.toString());
    }

    private void issueAndWatch(Api study, boolean last) {
        study.upload("batches?last=" + last, "");
        assertThat(Api.json(asAssayLab(study).get()).toString())
                .as("the status never changes")
                .isEqualTo(
                        "{\"id\":\"%1$s\",\"counts\":{},\"flow\":[],\"warnings\":[],\"study\":{\"id\":\"%1$s\"},\"response\":[],\"roles\":[\"assay\"]}"
                                .formatted(study.id()));
        for (JsonNode batch : Api.json(asAssayLab(study).get("/batches")).get("batches")) {
            assertThat(batch.fieldNames()).toIterable().containsExactly("batch", "issued", "codes", "answered");
            JsonNode codes = batch.get("codes");
            for (int place = 0; place < codes.size(); place++) {
                String code = codes.get(place).asText();
                Map.of(
                                "batch",
                                batch.get("batch").asInt(),
                                "size",
                                codes.size(),
                                "place",
                                place,
                                "odd",
                                place % 2,
                                "letter",
                                (int) code.charAt(0))
                        .forEach((clue, value) -> clues.computeIfAbsent(clue, absent -> new HashMap<>())
                                .putIfAbsent(code, (double) value));
            }
        }
    }

    /** With 40 cases, the standard deviation by chance alone is 0.056. */
    private void assertBlind(Api study) {
        List<String[]> key = study.csv("/batches/key")
                .lines()
                .skip(1)
                .map(line -> line.split(","))
                .toList();
        Set<String> codesOfCases = key.stream()
                .filter(cells -> cases.contains(cells[3]))
                .map(cells -> cells[2])
                .collect(Collectors.toSet());
        assertThat(codesOfCases).hasSizeGreaterThanOrEqualTo(40);
        clues.forEach((clue, scores) ->
                assertThat(concordance(scores, codesOfCases)).as(clue).isCloseTo(0.5, within(0.27)));
        assertThat(key.stream()
                        .filter(cells -> cells[4].equals("0"))
                        .collect(Collectors.groupingBy(
                                cells -> cells[0], Collectors.averagingInt(cells -> cases.contains(cells[3]) ? 1 : 0))))
                .allSatisfy((batch, share) -> assertThat(share)
                        .as("the cases' share of batch " + batch)
                        .isBetween(0.2, 0.7));
    }

    /** The chance that a case scores higher than a control. */
    private static double concordance(Map<String, Double> scores, Set<String> ofCases) {
        return scores.keySet().stream()
                .filter(ofCases::contains)
                .flatMapToDouble(one -> scores.keySet().stream()
                        .filter(other -> !ofCases.contains(other))
                        .mapToDouble(other -> (1 + Math.signum(scores.get(one) - scores.get(other))) / 2))
                .average()
                .orElseThrow();
    }

    /** The same game on the worklist shows that the guesses would find a leak. */
    @Test
    void casesThatComeOneAtATimeCannotBePicked() throws IOException {
        Api study = enrolled("blinded", "type: simple, controls: 1");
        for (int step = 1; step <= 48; step++) {
            addCases(study, 1);
            issueAndWatch(study, false);
        }
        assertBlind(study);
        Map<String, Double> listed = study.csv("/worklist")
                .lines()
                .skip(1)
                .map(line -> line.split(",")[0])
                .collect(Collectors.toMap(id -> id, id -> -Double.parseDouble(id.substring(1))));
        assertThat(concordance(listed, cases)).isGreaterThan(0.9);

        asAssayLab(study)
                .body("code,dose\n" + clues.get("place").keySet().iterator().next() + ",1\n")
                .post("/results?dryRun=true")
                .then()
                .statusCode(200);
        assertThat(gateway.output()).containsPattern("results.*blinded.*dryRun\\W+true.*revision\\W+50.*counts\\W+");
    }

    @Test
    void theCasesOfACaseCohortStudyCannotBePickedByComingLater() {
        Api study = enrolled("blinded-case-cohort", "type: caseCohort, fraction: 0.04");
        issueAndWatch(study, false);
        for (int wave = 1; wave <= 6; wave++) {
            addCases(study, 15);
            issueAndWatch(study, wave == 6);
        }
        assertBlind(study);
        assertThat(study.get("/batches/quality").get("waiting").asInt(-1)).isZero();
    }

    @Test
    void aSecondControlForEveryCaseCannotBePicked() {
        Api study = enrolled("blinded-top-up", "type: simple, controls: 1");
        addCases(study, 60);
        issueAndWatch(study, true);
        study.upload("reopen?confirm=true", STUDY.formatted("type: simple, controls: 2"));
        issueAndWatch(study, true);
        assertBlind(study);
    }
}

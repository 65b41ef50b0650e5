package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;
import static org.countermatch.intake.Samples.study;

import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.sets.SetsFile;
import org.countermatch.io.csv.SetsTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetsTableTest {
    private static final Study STUDY = study("models: {main: {formula: dose}}");

    private static List<SampledSet> read(String table) {
        return SetsFile.read(STUDY, source(table), null).sets();
    }

    @Test
    void textStaysTextInASpreadsheetAndReadsBackUnchanged() throws IOException {
        List<String> ids = List.of("=1+1", "@SUM(A1)", "'=x", "-5", "007", "a,\"b\"", "a;=b", "+x", "'plain");
        List<Member> members = ids.stream()
                .map(id -> new Member(
                        id,
                        id.equals("=1+1"),
                        "-x",
                        100,
                        9,
                        100.0 / 9,
                        Map.<String, Object>of("town", id, "dose", -1e-9 / 3)))
                .toList();
        List<SampledSet> sets = List.of(new SampledSet("=1+1", Moment.parse("2020-02-29"), members));
        StringWriter out = new StringWriter();
        SetsTable.write(out, STUDY, sets, null);
        assertThat(out.toString())
                .startsWith(
                        "set,id,case,time,stratum,atRisk,sampled,weight,logWeight,town,dose,assay,job,dust\n'=1+1,'=1+1,1,2020-02-29,'-x,100,9,")
                .contains("\"a;=b\"")
                .doesNotContainPattern("(?m)(^|,)\"?([=@+]|-x)");
        assertThat(read(out.toString())).isEqualTo(sets);
    }

    @ParameterizedTest
    @CsvSource({"weight, 4", "logWeight, 1.3862943611198906", "'atRisk,sampled', '8,2'"})
    void aWeightMayBeGivenInAnyOfThreeWays(String columns, String cells) {
        assertThat(read("set,case,dose," + columns + "\n1,1,0," + cells + "\n")
                        .get(0)
                        .members()
                        .get(0)
                        .weight())
                .isCloseTo(4, within(1e-12));
    }

    @Test
    void aStratumInTwoSpellingsIsOneOrIsRefused() {
        String table =
                "set,case,dose,stratum,atRisk,sampled\n1,1,0,%s,8,2\n1,0,1,%s,8,2\n1,0,1,office,9,1\n2,1,0,plant,7,1\n";
        assertThat(read(table.formatted("Plant", "plant")).get(0).members())
                .extracting(Member::stratum)
                .containsExactly("plant", "plant", "office");
        assertThat(errors(() -> read(table.formatted("plant.", "plant"))))
                .singleElement()
                .asString()
                .contains("row 2", "spell them alike");
        assertThat(read(table.replace("8,2", "8,1").formatted("AA", "Aa"))
                        .get(0)
                        .members())
                .extracting(Member::stratum)
                .containsExactly("AA", "Aa", "office");
    }

    @Test
    void counterMatchedSetsWithoutWeightsAreRefused() {
        assertThat(errors(() -> read("set,case,dose\n1,1,0\n")))
                .singleElement()
                .asString()
                .contains("no column of weights", "columns.weight");
        assertThat(SetsFile.members(STUDY, source("set,case,dose\n1,1,0\n"))).hasSize(1);
    }

    @Test
    void theColumnsOfSttoccAndCcwcGoBeforeTheCohortsOwn() {
        Study simple = STUDY.with(Map.of("type", "simple", "controls", 1), "design");
        for (String header : List.of("_set,_case,_time,id", "Set,Fail,Time,Map")) {
            SampledSet set = SetsFile.read(simple, source(header + ",case,dose\n1,0,4,a,1,0\n1,1,4,b,1,0\n"), null)
                    .sets()
                    .get(0);
            assertThat(set.members())
                    .extracting(Member::id, Member::isCase)
                    .containsExactly(tuple("a", false), tuple("b", true));
            assertThat(set.time()).isEqualTo(Moment.of(4));
        }
    }

    @Test
    void setsWithinCalipersNeedTheWeightsOfPairs() throws IOException {
        Study near = STUDY.with(List.of(Map.of("variable", "dose", "within", 1)), "design", "match");
        List<SampledSet> sets = List.of(new SampledSet(
                "a",
                Moment.of(1),
                List.of(
                        new Member("a", true, "x", 9, 1, 1, Map.of()),
                        new Member("b", false, "y", 7, 1, 0.75, Map.of()),
                        new Member("c", false, "z", 3, 1, 0, Map.of()))));
        StringWriter out = new StringWriter();
        SetsTable.write(out, near, sets, null);
        assertThat(SetsFile.read(near, source(out.toString()), null).sets()).isEqualTo(sets);
        assertThat(errors(() -> read(out.toString())).get(0)).contains("calipers");
        for (String table : List.of("set,case,dose,atRisk,sampled\n1,1,0,8,2\n", "set,case,dose,weight\n1,1,0,4\n")) {
            assertThat(errors(() -> SetsFile.read(near, source(table), null)))
                    .singleElement()
                    .asString()
                    .contains("calipers", "countermatch sample");
        }
    }

    @Test
    void measurementsWhoseIdsLostTheirZerosAreRefused() {
        TableAmendments measured = Intake.MEASUREMENTS.read(STUDY, source("id,assay\n7,1\n100,2\n"));
        assertThat(errors(() -> SetsFile.read(
                        STUDY, source("set,id,case,dose,logWeight\n1,007,1,0,0\n1,100,0,0,0\n"), measured)))
                .singleElement()
                .asString()
                .contains("leading zeros");
    }

    @Test
    void measurementsAreJoinedById() {
        TableAmendments measured = Intake.MEASUREMENTS.read(STUDY, source("id,assay\nb,7\n"));
        assertThat(SetsFile.read(STUDY, source("set,id,case,dose,weight\n1,a,1,0,2\n1,b,0,0,2\n"), measured)
                        .sets()
                        .get(0)
                        .members())
                .extracting(member -> member.values().get("assay"))
                .containsExactly(null, 7.0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1,b,1,2,4,2,0|set \"1\": it has 2 cases",
                "1,a,0,2,4,2,0|\"a\" in set \"1\" is repeated",
                "1,b,0,9,4,2,0|disagree",
                "1,b,0,0,4,2,0|must be a positive number",
                "1,b,0,0.5,1,2,0|sampled 2 is more than atRisk 1",
                "1,b,,2,4,2,0|case is empty"
            })
    void aSetThatContradictsItselfIsRefused(String row, String message) {
        assertThat(errors(() -> read("set,id,case,weight,atRisk,sampled,dose\n1,a,1,2,4,2,0\n" + row))
                        .get(0))
                .contains(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1,a,2,1 1,a,2,1|stratum \"a\" has 2 cases, but sampled is 1",
                "1,a,9,1 0,b,9,2 0,b,8,2|the rows of stratum \"b\" disagree",
                "1,a,9,1 0,b,9,2 0,b,9,2|stratum \"b\" has sampled 2, but the design takes 1 of its 9 for 1 case",
                "1,a,9,2 1,a,9,2 0,b,9,2|stratum \"b\" has 1 rows, but sampled is 2",
                "1,a,, 0,b,,|the design needs stratum, atRisk and sampled",
                "0,a,9,1 0,b,9,1|it has no case"
            })
    void aSetThatContradictsItsDesignIsRefusedWithTheSetAndTheCause(String rows, String message) {
        Study grouped = STUDY.with("class", "design", "base");
        String table = "set,dose,case,stratum,atRisk,sampled\ns,0," + rows.replace(" ", "\ns,0,");
        assertThat(errors(() -> SetsFile.read(grouped, source(table), null)))
                .singleElement()
                .asString()
                .startsWith("t.csv row 2: set \"s\": ")
                .contains(message);
    }

    @Test
    void anOpenSetHasNoWeightsAndReadsBackAsOpen() throws IOException {
        Study staged =
                STUDY.with(Map.of("type", "counterMatching", "by", "assay", "cuts", 1, "firstStage", 3), "design");
        List<SampledSet> sets =
                List.of(new SampledSet("a", Moment.of(1), List.of(new Member("a", true, "", 0, 0, 1, Map.of())), true));
        StringWriter out = new StringWriter();
        SetsTable.write(out, staged, sets, null);
        assertThat(out.toString()).endsWith("a,a,1,1,,,,,,,,,,\n");
        assertThat(SetsFile.read(staged, source(out.toString()), null).sets()).isEqualTo(sets);
    }
}

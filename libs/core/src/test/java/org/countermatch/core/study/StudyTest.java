package org.countermatch.core.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class StudyTest {
    @Test
    void twoSpellingsOfOneStudyAreEqual() {
        Study typed =
                study("design", counterMatching("x", "cuts", List.of(0.0), "perStratum", 2, "match", List.of("sex")));
        Study text = study("seed", "1", "design", counterMatching("x", "cuts", "0", "perStratum", "2", "match", "sex"));
        assertThat(text).isEqualTo(typed).isEqualTo(Study.of(typed.document().asMap()));
    }

    @Test
    void aSeedIsGeneratedOnlyIfAbsentAndThePriorityVersionIsRecorded() {
        Study unseeded = Study.of(map("id", "s"));
        assertThat(unseeded.seed()).isNull();
        assertThat(unseeded.seeded().document().asMap()).containsKey("seed").containsEntry("priority", "v1");
        assertThat(study().seeded().seed()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "x + y + x:y, x y x:y",
        "x*y, x y x:y",
        "~ x*y*z, x y x:y z x:z y:z x:y:z",
        "(x + y):g + log( z ), x:g y:g log(z)",
        "x + x + y:x + x:y, x y:x"
    })
    void formulasExpandInTheOrderWritten(String formula, String terms) {
        Model model =
                study("models", map("m", map("formula", formula))).models().get("m");
        assertThat(model.formula()).extracting(Term::name).containsExactly(terms.split(" "));
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of("desing", simple(1), "unknown key \"desing\""),
                Arguments.of("design", simple(1, "perstratum", 1), "unknown key \"design.perstratum\""),
                Arguments.of("design", simple(0), "design.controls must be a whole number from 1"),
                Arguments.of("design", map("type", "paired"), "design.type must be one of"),
                Arguments.of(
                        "design",
                        counterMatching("dose"),
                        "design.by names \"dose\", which is not among the variables"),
                Arguments.of("design", counterMatching("lab"), "lab, which is measured"),
                Arguments.of("design", counterMatching("x"), "give cuts, or declare it a category"),
                Arguments.of("design", counterMatching("x", "cuts", List.of(2, 1)), "design.cuts must increase"),
                Arguments.of(
                        "design",
                        counterMatching("x", "cuts", 1, "perStratum", List.of(1, 1, 1)),
                        "each of the 2 strata"),
                Arguments.of("design", counterMatching("g", "match", "g"), "which is counter-matched on"),
                Arguments.of("design", simple(1, "periodYears", 5), "needs the timescale age or sinceEntry"),
                Arguments.of("design", simple(1, "ties", "efron"), "only for fullCohort"),
                Arguments.of("priority", "v2", "priority must be v1"),
                Arguments.of("id", "a/b", "id must be up to 64"),
                Arguments.of("variables", map("weight", map("type", "number")), "a column of the sets table"),
                Arguments.of(
                        "variables",
                        map("a", map("type", "category", "reference", "z", "levels", "y")),
                        "one of the levels"),
                Arguments.of("models", map("m", map("formula", "x + ")), "needs a variable at character"),
                Arguments.of("models", map("m", map("formula", "poly(x)")), "calls poly(); the functions are"),
                Arguments.of("models", map("m", map("formula", "log(g)")), "log of the category g"),
                Arguments.of("models", map("m", map("formula", "(".repeat(500) + "x")), "nests parentheses"),
                Arguments.of(
                        "models",
                        map("m", map("formula", "x*y*z*g*sex*lab*log(x)*log(y)*log(z)")),
                        "more than 150 terms"),
                Arguments.of("models", map("m", map("formula", "x", "fixd", 1)), "unknown key \"models.m.fixd\""),
                Arguments.of("models", map("m", map("excess", "x", "combine", "land")), "two terms for Land's model"),
                Arguments.of("models", map("m", map("excess", "x", "fixed", map("x", 1))), "the model has err(x)"),
                Arguments.of(
                        "models",
                        map("m", map("formula", "x", "absoluteRisks", map("r", map("from", 0, "to", 1)))),
                        "needs a value for x"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeIsNamedWithItsKey(String key, Object value, String message) {
        assertThatThrownBy(() -> study(key, value))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aFormulaThatAsksForTooManyCoefficientsIsRefusedWhenItIsWrittenButStillLoads() {
        Map<String, Object> number = Map.of("type", "number");
        Function<String, Study> study = formula -> Study.of(Map.of(
                "id", "s",
                "variables", Map.of("a", number, "b", number, "c", number),
                "models", Map.of("main", Map.of("formula", formula))));
        Study stored = study.apply("ns(a, df = 20):ns(b, df = 20):quantiles(c, 21)");
        assertThatThrownBy(() -> WrittenStudy.checked(stored))
                .hasMessageContaining("models.main asks for 8,000 coefficients");
        Study largest = study.apply("ns(a, df = 15):ns(b, df = 10)");
        assertThat(WrittenStudy.checked(largest)).isSameAs(largest);
    }
}

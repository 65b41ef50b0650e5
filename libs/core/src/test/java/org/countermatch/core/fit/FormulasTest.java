package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Term;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulasTest {
    private static Study study(Map<String, Object> model) {
        return Study.of(Map.of(
                "id",
                "s",
                "variables",
                Map.of(
                        "x",
                        Map.of("type", "number"),
                        "z",
                        Map.of("type", "number"),
                        "g",
                        Map.of("type", "category", "levels", List.of("a", "b"))),
                "models",
                Map.of("m", model)));
    }

    /** Pairs, each as the case's x and then the control's. */
    private static Estimate fit(Map<String, Object> model, double... x) {
        Study study = study(model);
        return Fitter.fit(
                study,
                study.models().get("m"),
                IntStream.range(0, x.length / 2)
                        .mapToObj(s -> Fixtures.set(s, Fixtures.map("x", x[2 * s]), Fixtures.map("x", x[2 * s + 1])))
                        .toList(),
                0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
   (x + z + g)^2 - z:x - 1; x, z, g, x:g, z:g
   I( x / 12 ) + I(x/12) + log(x) + factor(g); I(x/12), log(x), g
   I(x>2&!g%in%c('a')):log2(time+1); I(x > 2 & !g %in% c("a")):log2(time + 1)
   ns(x,df=3) + cut(z,c(-Inf,1e1,Inf),right=F); ns(x, df = 3), cut(z, c(-Inf, 10, Inf), right = FALSE)
   """)
    void termsAreNamedAsRPrintsThem(String formula, String names) {
        assertThat(study(Map.of("formula", formula)).models().get("m").formula().stream()
                        .map(Term::name)
                        .collect(Collectors.joining(", ")))
                .isEqualTo(names);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', quoteCharacter = '`', textBlock = """
   x + x^2 @ write I(x^2)
   x / z @ write I(a/b)
   x - x @ no term left
   I(g + 1) @ computes with the category g
   I(g == 'c') @ its levels are a, b
   I(2) @ names no variable
   sqrt(y) @ not among the variables
   ns(x) @ either df or knots
   ns(x, knots = 5, Boundary.knots = c(6, 9)) @ strictly between
   cut(x, c(1, 1, 2)) @ breaks that differ
   quantiles(x, 4, of = 'all') @ controls or cases
   per(x, 0) @ positive amount
   """)
    void whatWouldMisleadIsRefused(String formula, String message) {
        assertThatThrownBy(() -> study(Map.of("formula", formula))).hasMessageContaining(message);
    }

    @Test
    void noTextGivesAnythingButAFormulaOrAClearError() {
        Random random = new Random(1);
        String[] parts =
                "x z g time ( ( ) ) I( ns( cut( log( quantiles( per( c( , , + - * : ^ 2 -Inf == & ! %in% 'a' df= ."
                        .split(" ");
        int read = 0;
        for (int trial = 0; trial < 5000; trial++) {
            String formula = random.ints(1 + random.nextInt(8), 0, parts.length)
                    .mapToObj(i -> parts[i])
                    .collect(Collectors.joining(" "));
            try {
                study(Map.of("formula", formula));
                read++;
            } catch (InvalidInputException e) {
                assertThat(e).hasMessageStartingWith("models.m.formula");
            }
        }
        assertThat(read).isPositive();
    }

    @Test
    void aValueOutsideTheBreaksFailsTheFitAndIsNotDropped() {
        Estimate estimate = fit(Map.of("formula", "cut(x, c(0, 1, 2))"), 0, 2, 1, 2, 2, 1);
        assertThat(estimate.status()).isEqualTo(Estimate.Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("1 member", "include.lowest");
        assertThat(fit(Map.of("formula", "cut(x, c(0, 1, 2), include.lowest = TRUE)"), 0, 2, 1, 2, 2, 1)
                        .coefficient("cut(x, c(0, 1, 2), include.lowest = TRUE)[(1,2]]")
                        .ratio())
                .isCloseTo(0.5, within(1e-7));
    }

    /** Pairs with every ordering of some people. */
    private static List<SampledSet> pairsOf(List<Map<String, Object>> people) {
        int size = people.size();
        return IntStream.range(0, size * size)
                .mapToObj(k -> Fixtures.set(k, people.get(k / size), people.get(k % size)))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"Yes, yes", "03, 3"})
    void aLevelThatIsSpeltAnotherWayFailsTheFit(String inData, String inFormula) {
        Estimate estimate = Fixtures.fit(
                pairsOf(List.of(Fixtures.map("g", inData), Fixtures.map("g", "a"), Fixtures.map("g", "b"))),
                "formula",
                "I(g %in% c('a', '" + inFormula + "'))");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("the data has \"" + inData + "\"");
    }

    @Test
    void aLevelInWhichANumberIsAlwaysZeroNeedsNoSlope() {
        Estimate estimate = Fixtures.fit(
                pairsOf(List.of(
                        Fixtures.map("g", "a", "x", 0.0),
                        Fixtures.map("g", "b", "x", 1.0),
                        Fixtures.map("g", "b", "x", 2.0))),
                "formula",
                "g/x");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(estimate.coefficients()).extracting(Coefficient::name).containsExactly("g[b]", "g[b]:x");
    }

    @Test
    void noOtherCellTakesThePlaceOfAnEmptyReference() {
        assertThat(Fixtures.fit(
                                pairsOf(List.of(
                                        Fixtures.map("g", "a", "sex", "m"),
                                        Fixtures.map("g", "b", "sex", "f"),
                                        Fixtures.map("g", "b", "sex", "m"))),
                                "formula",
                                "g:sex")
                        .coefficients())
                .extracting(Coefficient::status)
                .containsOnly(Coefficient.Status.NOT_ESTIMABLE);
    }

    @Test
    void functionsServeInExcessTermsAndWaitForData() {
        double[] pairs = {3, 0, 3, 0, 3, 0, 0, 3};
        assertThat(fit(Map.of("excess", "I(x^2)"), pairs)
                        .coefficient("err(I(x^2))")
                        .estimate())
                .isCloseTo(2.0 / 9, within(1e-6));
        assertThat(fit(Map.of("formula", "ns(x, df = 3) + quantiles(x, 3)")).status())
                .isEqualTo(Estimate.Status.NO_DATA);
        assertThat(fit(Map.of("formula", "x:time"), pairs).warnings().get(0)).contains("need a column time");
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "7, 0", "0, 4", "9, 3"})
    void thePenaltyAddsAHalfToEachKindOfDiscordantPair(int exposedCases, int exposedControls) {
        double[] pairs = IntStream.range(0, 2 * (exposedCases + exposedControls))
                .mapToDouble(i -> (i % 2 == 0) == (i < 2 * exposedCases) ? 1 : 0)
                .toArray();
        assertThat(fit(Map.of("formula", "x", "penalty", "firth"), pairs)
                        .coefficient("x")
                        .ratio())
                .isCloseTo((exposedCases + 0.5) / (exposedControls + 0.5), withinPercentage(1e-3));
    }
}

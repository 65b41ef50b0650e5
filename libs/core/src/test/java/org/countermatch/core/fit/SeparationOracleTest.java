package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.DROP;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.EnumeratedLikelihood.Alternative;
import org.countermatch.core.fit.Estimate.Status;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.procedure.Procedure;
import org.countermatch.core.sampling.procedure.RiskWeights;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random studies near separation: every status, estimate, bound and test is that of the likelihood written out in full. */
class SeparationOracleTest {
    private static final int TRIALS = 50;
    private static final List<String> NAMES = List.of("x", "y", "z");

    private final Random random = new Random(1);

    /** A rare x, and a y that is often z, so that a difference of columns separates too. */
    private Map<String, Object> values(double exposed) {
        double z = random.nextInt(3);
        double y = random.nextDouble() < exposed ? random.nextInt(3) : z;
        return map("x", random.nextDouble() < exposed ? 1.0 : 0.0, "y", y, "z", z);
    }

    private static List<Integer> less(Map<String, Object> a, Map<String, Object> b) {
        return NAMES.stream()
                .map(name -> (int) ((Double) a.get(name) - (Double) b.get(name)))
                .toList();
    }

    @Test
    void setsWithVeryUnequalWeights() {
        compare(oracle -> {
            List<SampledSet> sets = new ArrayList<>();
            int size = 2 + random.nextInt(random.nextBoolean() ? 3 : 40);
            for (int s = 2 + random.nextInt(12); s > 0; s--) {
                List<Member> members = new ArrayList<>();
                for (int i = 0; i < size; i++) {
                    double weight = Math.pow(10, 6 * random.nextDouble());
                    members.add(new Member(s + "-" + i, i == 0, "", 0, 0, weight, values(i == 0 ? 0.3 : 0.2 / size)));
                }
                Member failure = members.get(0);
                oracle.terms.add(members.stream()
                        .map(each -> new Alternative(
                                less(failure.values(), each.values()), Math.log(each.weight() / failure.weight())))
                        .toList());
                sets.add(new SampledSet("s" + s, null, members));
            }
            return fit(sets, "formula", "x + y + z");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"breslow", "efron"})
    void largeRiskSetsWithTiesStrataAndDelayedEntry(String ties) {
        Study study = study("design", map("type", "fullCohort", "ties", ties, "match", "sex"));
        compare(oracle -> {
            List<Subject> people = new ArrayList<>();
            int cases = 3 + random.nextInt(8);
            int size = cases + random.nextInt(random.nextBoolean() ? 20 : 500);
            for (int i = 0; i < size; i++) {
                Map<String, Object> values = values(i < cases ? 0.25 : 2.0 / size);
                values.put("sex", random.nextBoolean() ? "f" : "m");
                int entry = random.nextInt(6);
                people.add(new Subject(
                        null, Moment.of(entry), Moment.of(entry + 1 + random.nextInt(5)), i < cases, values));
            }
            for (int i = 0; i < cases; i++) {
                oracle.terms.add(riskSet(people, i, ties.equals("efron")));
            }
            return fitCohort(study, enrolled(people), "formula", "x + y + z");
        });
    }

    private static List<Alternative> riskSet(List<Subject> people, int index, boolean efron) {
        Subject failure = people.get(index);
        double time = failure.exit().value();
        List<Subject> atRisk = people.stream()
                .filter(each -> each.values().get("sex").equals(failure.values().get("sex")))
                .filter(each ->
                        each.entry().value() < time && time <= each.exit().value())
                .toList();
        List<Subject> tied = atRisk.stream()
                .filter(each -> each.event() && each.exit().value() == time)
                .toList();
        double earlier =
                people.subList(0, index).stream().filter(tied::contains).count();
        return atRisk.stream()
                .map(each -> new Alternative(
                        less(failure.values(), each.values()),
                        efron && tied.contains(each) ? Math.log(1 - earlier / tied.size()) : 0))
                .toList();
    }

    private static List<Person> enrolled(List<Subject> people) {
        return IntStream.range(0, people.size())
                .mapToObj(i -> enrol("p" + i, people.get(i)))
                .toList();
    }

    static Stream<Arguments> designs() {
        return Stream.of(
                Arguments.of(map("type", "counterMatching", "by", "g"), false),
                Arguments.of(map("type", "balanced", "by", "g", "controls", 1), false),
                Arguments.of(
                        map("type", "quota", "by", "g", "perStratum", List.of(0, 1), "probabilities", List.of(0.3, 1)),
                        false),
                Arguments.of(map("type", "caseBase", "controls", 1), true),
                Arguments.of(map("type", "randomizedRecruitment", "probabilities", 0.2), true));
    }

    /** With a common baseline odds, the third column is its column of ones. */
    @ParameterizedTest
    @MethodSource("designs")
    void setsWithManyCases(Map<String, Object> design, boolean common) {
        design.put("base", "town");
        Study study =
                study().with(List.of("a", "b"), "variables", "g", "levels").with(design, "design");
        compare(oracle -> {
            List<Subject> people = new ArrayList<>();
            for (int base = 1 + random.nextInt(3); base > 0; base--) {
                int cases = 2 + random.nextInt(2);
                for (int i = 0; i < 12; i++) {
                    Map<String, Object> values = values(i < cases ? 0.5 : 0.2);
                    values.putAll(map("set", "t" + base, "g", random.nextBoolean() ? "a" : "b"));
                    values.putAll(common ? map("z", 1.0) : map());
                    people.add(new Subject(null, null, Moment.of(0), i < cases, values));
                }
            }
            List<SampledSet> sets = draw(study, enrolled(people));
            sets.forEach(set ->
                    oracle.terms.add(caseSets(set, Procedure.of(study.design()).weights(set), common, people)));
            return common
                    ? fit(study, sets, "formula", "x + y", "baseline", "common")
                    : fit(study, sets, "formula", "x + y + z", "likelihood", "conditional");
        });
    }

    private static List<Alternative> caseSets(
            SampledSet set, RiskWeights weights, boolean anySize, List<Subject> people) {
        List<Member> members = set.members();
        double observed =
                logWeight(members, members.stream().filter(Member::isCase).toList(), weights, anySize);
        List<Alternative> alternatives = new ArrayList<>();
        for (int subset = 0; subset < 1 << members.size(); subset++) {
            if (!anySize && Integer.bitCount(subset) != set.cases()) {
                continue;
            }
            List<Member> chosen = new ArrayList<>();
            int[] contrast = new int[3];
            for (int i = 0; i < members.size(); i++) {
                Member member = members.get(i);
                Map<String, Object> values =
                        people.get(Integer.parseInt(member.id().substring(1))).values();
                int in = (subset >> i) & 1;
                chosen.addAll(in == 1 ? List.of(member) : List.of());
                for (int j = 0; j < 3; j++) {
                    contrast[j] += ((member.isCase() ? 1 : 0) - in) * ((Double) values.get(NAMES.get(j))).intValue();
                }
            }
            double weight = logWeight(members, chosen, weights, anySize);
            if (weight > Double.NEGATIVE_INFINITY) {
                alternatives.add(new Alternative(IntStream.of(contrast).boxed().toList(), weight - observed));
            }
        }
        return alternatives;
    }

    private static double logWeight(List<Member> members, List<Member> cases, RiskWeights weights, boolean anySize) {
        Map<String, Integer> counts = new HashMap<>();
        members.forEach(each -> counts.merge(weights.group(each), cases.contains(each) ? 1 : 0, Integer::sum));
        return (anySize ? weights.ofSize(cases.size()) : 0)
                + cases.stream().mapToDouble(weights::ofMember).sum()
                + counts.entrySet().stream()
                        .mapToDouble(each -> weights.ofGroup(each.getKey(), each.getValue()))
                        .sum();
    }

    private static void compare(Function<EnumeratedLikelihood, Estimate> study) {
        Map<Status, Integer> seen = new EnumMap<>(Status.class);
        for (int trial = 0; trial < TRIALS; trial++) {
            EnumeratedLikelihood oracle = new EnumeratedLikelihood();
            Estimate estimate = study.apply(oracle);
            if (estimate.status() != Status.NO_DATA
                    && estimate.warnings().stream()
                            .noneMatch(each -> each.contains("collinear") || each.contains("no difference"))) {
                compare(estimate, oracle, "trial " + trial + ": " + estimate);
                seen.merge(estimate.status(), 1, Integer::sum);
            }
        }
        assertThat(seen).containsOnlyKeys(Status.CONVERGED, Status.INFINITE);
    }

    private static void compare(Estimate estimate, EnumeratedLikelihood oracle, String trial) {
        List<List<Integer>> directions = oracle.directions(-1);
        EnumeratedLikelihood.Peak peak = oracle.supremum(-1, 0);
        assertThat(estimate.status()).as(trial).isEqualTo(directions.isEmpty() ? Status.CONVERGED : Status.INFINITE);
        assertThat(estimate.inference().logLikelihood()).as(trial).isCloseTo(peak.value(), within(1e-8));
        for (int j = 0; j < 3; j++) {
            int column = j;
            boolean rises = directions.stream().anyMatch(d -> d.get(column) > 0);
            boolean falls = directions.stream().anyMatch(d -> d.get(column) < 0);
            Coefficient found = estimate.coefficients().get(j);
            assertThat(found.status())
                    .as(trial)
                    .isEqualTo(
                            rises
                                    ? falls ? Coefficient.Status.NOT_ESTIMABLE : Coefficient.Status.PLUS_INFINITY
                                    : falls ? Coefficient.Status.MINUS_INFINITY : Coefficient.Status.ESTIMATED);
            if (!rises && !falls) {
                double se = Math.sqrt(peak.covariance().getEntry(j, j));
                assertThat(found.estimate()).as(trial).isCloseTo(peak.at().getEntry(j), within(1e-6 * se));
                assertThat(found.se()).as(trial).isCloseTo(se, within(1e-4 * se));
            }
            assertThat(List.of(found.lower() == null, found.upper() == null))
                    .as(trial)
                    .containsExactly(falls, rises);
            for (Double bound : Stream.of(found.lower(), found.upper())
                    .filter(each -> each != null)
                    .toList()) {
                assertThat(peak.value() - oracle.supremum(j, bound).value())
                        .as(trial)
                        .isCloseTo(DROP, within(1e-3));
            }
            if (found.name().equals(NAMES.get(j))) {
                assertThat(estimate.inference().tests().get(j + 1).chiSquare())
                        .as(trial)
                        .isCloseTo(2 * (peak.value() - oracle.supremum(j, 0).value()), within(1e-6));
            }
        }
    }
}

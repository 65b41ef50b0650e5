package org.countermatch.cli.reproduce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.plan.CohortPlan;
import org.countermatch.core.plan.Mean;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;

/**
 * Steenland and Deddens (1997), Tables 2 to 4. Their miners are not public, so these are simulated to the same outline:
 * 3,300 men, 170 cases, and a rate in proportion to a power of the cumulative dose.
 */
final class SteenlandDeddens implements Paper {
    private static final int MEN = 3300;
    private static final int CASES = 170;
    /** Gives a correlation near 0.69 between duration and dose, for durations of 1 + an exponential with mean 8. */
    private static final double INTENSITY_SPREAD = 0.62;

    private static final List<String> DESIGNS =
            List.of("100 controls", "20 controls", "10 controls", "3 controls", "3, method 1", "3, method 2");
    private static final String PLAN = """
            study:
              variables: {years: {type: duration, exposure: silica}, dose: {type: cumulative, exposure: silica, measured: true}}
              models: {main: {formula: log(dose)}}
            designs:
              - {type: simple, controls: 100}
              - {type: simple, controls: 20}
              - {type: simple, controls: 10}
              - {type: simple, controls: 3}
              - {type: counterMatching, by: years, cuts: {riskSetQuantiles: 4}}
              - {type: counterMatching, by: years, cuts: {caseQuantiles: 4}}
            """;

    /** For the cohort and then each design: the estimate, its standard error, the likelihood ratio, efficiency and MSE. */
    private static final String STEEP = """
            1.556 0.1100 344.3
            1.557 0.1121 339.1 96.4 0.0126
            1.537 0.1190 314.3 85.4 0.0145
            1.540 0.1270 293.8 73.9 0.0166
            1.456 0.1552 212.4 50.0 0.0342
            1.526 0.1570 259.1 49.0 0.0256
            1.609 0.1247 273.9 77.8 0.0184
            """;

    private static final String DAMPED = """
            0.844 0.0778 148.0
            0.843 0.0783 146.0 98.8 0.0061
            0.845 0.0812 139.4 91.9 0.0066
            0.840 0.0840 131.7 85.7 0.0071
            0.876 0.1031 108.1 59.1 0.0103
            0.842 0.0929 127.0 71.6 0.0085
            0.865 0.0853 133.3 83.1 0.0077
            """;

    private record Miner(double hired, double years, double intensity, double end, double threshold) {
        /** The integral of dose^β from entry, a year after hire, up to an age. */
        double hazard(double age, double beta) {
            double worked = Math.min(age - hired, years);
            return Math.pow(intensity, beta)
                    * ((Math.pow(worked, beta + 1) - 1) / (beta + 1) + (age - hired - worked) * Math.pow(years, beta));
        }
    }

    @Override
    public int trials() {
        return 50;
    }

    @Override
    public void print(Comparison report, int trials, long seed, Supplier<IntConsumer> progress) {
        CohortPlan plan = new CohortPlan(
                Documents.mapping(Source.of("plan", (PLAN + "trials: " + trials + "\nseed: " + seed).getBytes(UTF_8))));
        SplittableRandom random = new SplittableRandom(seed);
        List<Miner> miners = Stream.generate(() -> miner(random)).limit(MEN).toList();
        double correlation = new PearsonsCorrelation()
                .correlation(
                        miners.stream().mapToDouble(Miner::years).toArray(),
                        miners.stream()
                                .mapToDouble(miner -> miner.years() * miner.intensity())
                                .toArray());
        for (double beta : new double[] {1.56, 0.84}) {
            CohortPlan.Answer answer = plan.answer(Cohort.copyOf(cohort(miners, beta)), progress.get());
            List<List<String>> rows = new ArrayList<>();
            for (String line : (beta > 1 ? STEEP : DAMPED).lines().toList()) {
                List<String> printed = List.of(line.split(" "));
                CohortPlan.Compared design =
                        rows.isEmpty() ? answer.fullCohort() : answer.designs().get(rows.size() - 1);
                CohortPlan.Performance dose = design.coefficients().get(0);
                List<Mean> ours = List.of(
                        dose.estimate(),
                        dose.se(),
                        requireNonNull(design.likelihoodRatio()),
                        new Mean(
                                100 * dose.efficiency().value(),
                                100 * dose.efficiency().error()),
                        dose.meanSquaredError());
                rows.add(Stream.concat(
                                Stream.of(rows.isEmpty() ? "Full cohort" : DESIGNS.get(rows.size() - 1)),
                                IntStream.range(0, ours.size())
                                        .mapToObj(i -> i >= printed.size()
                                                ? ""
                                                : rows.isEmpty()
                                                        ? Comparison.beside(
                                                                ours.get(i).value(), printed.get(i))
                                                        : Comparison.beside(ours.get(i), printed.get(i))))
                        .toList());
            }
            report.table(
                    "Steenland and Deddens, Tables " + (beta > 1 ? 2 : 3) + " and 4: true coefficient " + beta + ", "
                            + trials + " draws; duration and dose correlate at "
                            + Comparison.beside(correlation, "0.69"),
                    "Design|Estimate|Standard error|Likelihood ratio|Efficiency, %|Mean squared error",
                    rows);
        }
    }

    private static Miner miner(SplittableRandom random) {
        double hired = 18 + 17 * random.nextDouble();
        double years = Math.min(40, 1 + 8 * random.nextExponential());
        return new Miner(
                hired,
                years,
                0.1 * Math.exp(INTENSITY_SPREAD * random.nextGaussian()),
                hired + Math.max(years, 25 + 25 * random.nextDouble()),
                random.nextExponential());
    }

    /** A man falls ill when his cumulative hazard reaches his threshold. The baseline rate is the one that gives 170 cases. */
    private static List<Person> cohort(List<Miner> miners, double beta) {
        double rate = miners.stream()
                .mapToDouble(miner -> miner.threshold() / miner.hazard(miner.end(), beta))
                .sorted()
                .skip(CASES)
                .findFirst()
                .orElseThrow();
        List<Person> people = new ArrayList<>();
        for (Miner miner : miners) {
            boolean ill = miner.threshold() / miner.hazard(miner.end(), beta) < rate;
            double low = miner.hired() + 1;
            double exit = miner.end();
            while (ill && exit - low > 1e-6) {
                double middle = (low + exit) / 2;
                if (rate * miner.hazard(middle, beta) < miner.threshold()) {
                    low = middle;
                } else {
                    exit = middle;
                }
            }
            String id = Integer.toString(people.size());
            Person person = new Amendment.Enrolment(
                            id, new Subject(null, age(miner.hired() + 1), age(exit + 0.001), ill, Map.of()))
                    .applyTo(Person.unknown(id));
            people.add(new Amendment.ExposureReport(
                            id,
                            "silica",
                            List.of(new ExposurePeriod(
                                    age(miner.hired()), age(miner.hired() + miner.years()), miner.intensity())))
                    .applyTo(person));
        }
        return people;
    }

    private static Moment age(double years) {
        return Moment.of(Math.rint(years * 1000) / 1000);
    }
}

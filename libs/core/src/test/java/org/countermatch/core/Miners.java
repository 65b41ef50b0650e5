package org.countermatch.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.map;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;

/** A cohort on the age scale with jobs that expose, a smoking habit, a number z, a site, and two kinds of event. Times have one decimal, so some tie. */
public final class Miners {
    private Miners() {}

    /** A study of them. The further variables come as keys and values in turn. */
    public static Study study(Map<String, Object> design, Map<String, Object> model, Object... variables) {
        Map<String, Object> all = map(
                "z",
                map("type", "number"),
                "smoker",
                map("type", "number"),
                "site",
                map("type", "category"),
                "lab",
                map("type", "number", "measured", true),
                "dose",
                map("type", "cumulative", "exposure", "radon", "lag", 2));
        all.putAll(map(variables));
        return Fixtures.study(
                "timescale",
                "age",
                "eventValues",
                List.of("lung", "skin"),
                "variables",
                all,
                "design",
                design,
                "models",
                map("main", model));
    }

    public static List<Person> people(long seed, int size) {
        SplittableRandom random = new SplittableRandom(seed);
        List<Person> people = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            int birth = 1900 + random.nextInt(20);
            double entry = tenth(birth + 30 + 10 * random.nextDouble());
            List<ExposurePeriod> jobs = new ArrayList<>();
            double start = tenth(entry - 8 * random.nextDouble());
            for (int job = random.nextInt(4); job > 0; job--) {
                double end = tenth(start + 1 + 8 * random.nextDouble());
                jobs.add(new ExposurePeriod(Moment.of(start), Moment.of(end), (1 + random.nextInt(5)) / 10.0));
                start = tenth(end + random.nextInt(3));
            }
            double z = random.nextGaussian();
            double smoker = random.nextInt(2);
            double onset = tenth(entry
                    + 0.1
                    + random.nextExponential() / (0.006 * Math.exp(0.3 * z + 0.5 * smoker + 0.25 * jobs.size())));
            double end = tenth(entry + 10 + 15 * random.nextDouble());
            Subject subject = new Subject(
                            Moment.of(birth),
                            Moment.of(entry),
                            Moment.of(Math.min(onset, end)),
                            onset <= end,
                            map("z", z, "smoker", smoker, "site", "abc".substring(i % 3, i % 3 + 1)))
                    .withOutcome(onset > end ? null : random.nextBoolean() ? "lung" : "skin");
            people.add(new Person(
                    "p" + i,
                    subject,
                    Map.of("lab", Math.exp(0.5 * z + 0.5 * random.nextGaussian())),
                    Map.of(),
                    Map.of("radon", jobs),
                    Map.of()));
        }
        return people;
    }

    /** The model main, and its further fits. */
    public static List<Estimate> family(Study study, Collection<Person> people) {
        Sampler sampler = Sampler.draw(study, people, Horizon.COMPLETE);
        return Fitter.family(
                        new SampledCohort(study, sampler.cohort(), Horizon.COMPLETE, sampler.sets()),
                        study.models().get("main"),
                        0)
                .stream()
                .map(FittedModel::estimate)
                .toList();
    }

    public static Estimate fit(Study study, Collection<Person> people) {
        return family(study, people).get(0);
    }

    /** With one column at another value, or with null at none. */
    public static Person with(Person person, String variable, Object value) {
        Subject was = person.subject();
        Map<String, Object> values = new HashMap<>(was.values());
        values.compute(variable, (name, earlier) -> value);
        return person.withSubject(new Subject(was.birth(), was.entry(), was.exit(), was.event(), values));
    }

    /** The same numbers, whatever their names. */
    public static void assertAlike(Estimate found, Estimate expected, double tolerance) {
        assertThat(found.status()).as(found.warnings().toString()).isEqualTo(expected.status());
        assertThat(expected.coefficients()).as(expected.warnings().toString()).isNotEmpty();
        Function<Estimate, double[]> numbers = estimate -> Stream.concat(
                        estimate.coefficients().stream()
                                .flatMap(each -> Stream.of(each.estimate(), each.se(), each.lower(), each.upper())),
                        estimate.inference().tests().stream().map(Estimate.LikelihoodRatio::chiSquare))
                .mapToDouble(value -> value == null ? -999 : value)
                .toArray();
        assertThat(numbers.apply(found)).containsExactly(numbers.apply(expected), within(tolerance));
    }

    private static double tenth(double time) {
        return Math.rint(10 * time) / 10;
    }
}

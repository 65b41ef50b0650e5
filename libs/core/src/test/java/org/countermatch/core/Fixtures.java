package org.countermatch.core;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.Resampling;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;

/** Short ways to write studies, people and sets. */
public final class Fixtures {
    public static final double CHI_SQUARE_95 = 3.841458820694124;
    /** How far the log likelihood has fallen at a 95% bound. */
    public static final double DROP = CHI_SQUARE_95 / 2;

    private Fixtures() {}

    /** Keys and values in turn. */
    public static Map<String, Object> map(Object... entries) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < entries.length; i += 2) {
            map.put((String) entries[i], entries[i + 1]);
        }
        return map;
    }

    /** A study with seed 1, the numbers x, y and z, the categories g and sex, and the measured number lab. */
    public static Study study(Object... overrides) {
        Map<String, Object> number = map("type", "number");
        Map<String, Object> document = map(
                "id",
                "test",
                "seed",
                1,
                "variables",
                map(
                        "x",
                        number,
                        "y",
                        number,
                        "z",
                        number,
                        "g",
                        map("type", "category"),
                        "sex",
                        map("type", "category"),
                        "lab",
                        map("type", "number", "measured", true)));
        document.putAll(map(overrides));
        return Study.of(document);
    }

    public static Map<String, Object> counterMatching(String by, Object... more) {
        Map<String, Object> design = map("type", "counterMatching", "by", by);
        design.putAll(map(more));
        return design;
    }

    public static Map<String, Object> simple(int controls, Object... more) {
        Map<String, Object> design = map("type", "simple", "controls", controls);
        design.putAll(map(more));
        return design;
    }

    public static Person person(String id, double entry, double exit, boolean event, Object... values) {
        return enrol(id, new Subject(null, Moment.of(entry), Moment.of(exit), event, map(values)));
    }

    public static Person enrol(String id, Subject subject) {
        return new Amendment.Enrolment(id, subject).applyTo(Person.unknown(id));
    }

    public static Moment date(String text) {
        return Moment.of(LocalDate.parse(text));
    }

    public static List<SampledSet> draw(Study study, Collection<Person> people) {
        return Sampler.draw(study, people, Horizon.COMPLETE).sets();
    }

    public static List<String> ids(SampledSet set) {
        return set.members().stream().map(Member::id).toList();
    }

    /** A set with weights of 1, whose first member is the case. */
    @SafeVarargs
    public static SampledSet set(Object id, Map<String, Object>... members) {
        return new SampledSet(
                id.toString(),
                null,
                IntStream.range(0, members.length)
                        .mapToObj(i -> new Member(id + "-" + i, i == 0, "", 0, 0, 1, members[i]))
                        .toList());
    }

    /** So many pairs in which the case has one value of x and the control another. */
    public static List<SampledSet> pairs(int count, double inCase, double inControl) {
        return IntStream.range(0, count)
                .mapToObj(i -> set(inCase + "/" + inControl + "/" + i, map("x", inCase), map("x", inControl)))
                .toList();
    }

    @SafeVarargs
    public static List<SampledSet> all(List<SampledSet>... parts) {
        return Stream.of(parts).flatMap(List::stream).toList();
    }

    /** Fits a model given by its keys and values. */
    public static Estimate fit(List<SampledSet> sets, Object... model) {
        return fit(study(), sets, model);
    }

    public static Estimate fit(Study study, List<SampledSet> sets, Object... model) {
        Study withModel = study.with(map(model), "models", "main");
        return Fitter.fit(withModel, withModel.models().get("main"), sets, 0);
    }

    public static Estimate fitCohort(Study study, Collection<Person> people, Object... model) {
        Study withModel = study.with(map(model), "models", "main");
        return Fitter.fitCohort(withModel, withModel.models().get("main"), Cohort.copyOf(people), Horizon.COMPLETE, 0);
    }

    /** Delayed entry and many ties. The rate is 0.02 × exp(0.7 x + 0.3 z), and g is a surrogate of x with three levels. */
    public static List<Person> cohort(Random random, int size) {
        List<Person> people = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            double x = random.nextDouble() < 0.3 ? 1 : 0;
            double z = random.nextGaussian();
            int entry = random.nextInt(10);
            double onset = entry + Math.ceil(random.nextExponential() / (0.02 * Math.exp(0.7 * x + 0.3 * z)));
            double end = entry + 1 + random.nextInt(20);
            people.add(person(
                    "p" + i,
                    entry,
                    Math.min(onset, end),
                    onset <= end,
                    "x",
                    x,
                    "z",
                    z,
                    "g",
                    "abc".substring((int) x + random.nextInt(2)).substring(0, 1),
                    "sex",
                    random.nextBoolean() ? "f" : "m"));
        }
        return people;
    }

    /** As the sampler's service does it, in batches of columns. */
    public static Resampling update(Sampler sampler, Study study, Collection<Person> changed, Horizon horizon) {
        return sampler.update(study, List.of(Cohort.copyOf(changed)).iterator(), horizon);
    }
}

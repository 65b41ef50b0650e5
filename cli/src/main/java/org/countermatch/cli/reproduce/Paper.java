package org.countermatch.cli.reproduce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.Source;

/** One paper's tables. */
interface Paper {
    /** As many as the paper ran. */
    int trials();

    void print(Comparison report, int trials, long seed, Supplier<IntConsumer> progress);

    static Study study(String yaml) {
        return StudyFiles.read(Source.of("study", yaml.getBytes(UTF_8)), "paper");
    }

    /** Draws a study's sets with a seed from the trial's generator. */
    static List<SampledSet> draw(Study study, List<Person> people, SplittableRandom random) {
        return Sampler.draw(study.withSeed(random.nextLong()), people, Horizon.COMPLETE)
                .sets();
    }

    static Estimate fit(Study study, String model, List<SampledSet> sets) {
        return Fitter.fitBriefly(study, requireNonNull(study.models().get(model)), sets);
    }

    /** Someone with no follow-up to speak of: a case or not, at one time that all share. */
    static Person person(int number, boolean event, Map<String, Object> values) {
        String id = Integer.toString(number);
        return new Amendment.Enrolment(id, new Subject(null, null, Moment.of(0), event, values))
                .applyTo(Person.unknown(id));
    }
}

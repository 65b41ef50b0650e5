package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.Plates;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.ExposureAtAges;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.WindowedExposure;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;
import org.jspecify.annotations.Nullable;

/** The paragraph of Methods on how exposures were summed up, what was derived, and how specimens were assayed. It says only what was done. */
final class VariableMethods {
    private final Study study;
    private final Cohort people;
    private final Counts counts;
    private final Labels labels;
    private final List<String> text = new ArrayList<>();

    VariableMethods(Study study, Cohort people, Counts counts) {
        this.study = study;
        this.people = people;
        this.counts = counts;
        labels = new Labels(study);
    }

    /** Empty if there is nothing to say. */
    Optional<String> paragraph(@Nullable Plates plates) {
        for (Variable variable : study.declared().values()) {
            String name = Labels.capital(labels.of(variable).label());
            if (variable instanceof Derived derived) {
                text.add(name + " was derived as " + labels.formula(derived) + ".");
            } else if (variable.source() == Variable.Source.EXPOSURES) {
                text.add(name + " was " + exposure(variable) + ".");
            }
        }
        if (plates != null) {
            plates(plates);
        }
        study.belowDetection().forEach(this::belowDetection);
        return text.isEmpty() ? Optional.empty() : Optional.of(String.join(" ", text));
    }

    private String exposure(Variable variable) {
        if (variable instanceof ExposureAtAges aged) {
            return exposure(aged.whole()) + ", counting only what was received"
                    + (Double.isInfinite(aged.fromAge()) ? "" : " from age " + NumberText.stated(aged.fromAge()))
                    + (Double.isInfinite(aged.toAge()) ? "" : " before age " + NumberText.stated(aged.toAge()));
        }
        if (variable instanceof WindowedExposure windowed) {
            return exposure(windowed.whole()) + ", within a window of " + span(variable, "window");
        }
        Variable.Accrued accrued = (Variable.Accrued) variable;
        return (accrued.duration() ? "the time exposed to " : "the sum of intensity × time of exposure to ")
                + accrued.exposure()
                + (accrued.lag() == 0 ? " up to the time at risk" : ", with a lag of " + span(variable, "lag"));
    }

    /** As the study states it. Where times are plain numbers, their unit is not known. */
    private String span(Variable variable, String key) {
        Object stated = study.document().find("variables", variable.name(), key).orElseThrow();
        boolean dates = IntStream.range(0, people.size()).anyMatch(people::hasDates);
        return stated instanceof Double number
                ? NumberText.stated(number) + (!dates ? "" : number == 1 ? " year" : " years")
                : stated.toString().replace("d", " days");
    }

    private void plates(Plates plates) {
        text.add("The specimens of " + counts.of(plates.people(), "person", "people")
                + " were issued to the laboratory on " + Words.count(plates.plates(), "plate", "plates")
                + ", in random order and under codes that did not show who was a case"
                + (ModelSection.hasSets(study) && !study.design().grouped()
                        ? "; the members of a set were put on one plate wherever that could be done."
                        : "."));
        if (plates.duplicates() > 0) {
            text.add("There " + (plates.duplicates() == 1 ? "was " : "were ")
                    + counts.of(plates.duplicates(), "blind duplicate", "blind duplicates") + ".");
        }
        if (plates.bridges() > 0) {
            text.add(counts.of(plates.bridges(), "specimen was", "specimens were")
                    + " assayed again on a later plate, whose result was used.");
        }
    }

    private void belowDetection(String name, BelowDetection rule) {
        Variable.Fixed variable =
                requireNonNull(study.variables().get(name)).asColumn().orElseThrow();

        int[] measured = IntStream.range(0, people.size())
                .filter(row -> people.isEnrolled(row) && people.value(row, variable) != null)
                .toArray();
        long below = Arrays.stream(measured)
                .filter(row -> rule.limit(people.get(row).measurements(), name) != null)
                .count();
        String taken = taken(rule);
        String label = labels.of(variable).label();
        if (below > 0) {
            text.add("Of the " + counts.of(measured.length) + " values of " + label + ", "
                    + counts.of(below, "was", "were") + " below the limit of detection, and taken as " + taken + ".");
        } else {
            text.add("Any value of " + label + " below the limit of detection was taken as " + taken + ".");
        }
    }

    static String taken(BelowDetection rule) {
        return switch (rule) {
            case HALF -> "half the limit";
            case ROOT2 -> "the limit over √2";
            case LIMIT -> "the limit";
            case ZERO -> "zero";
        };
    }
}

package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Sorted;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/** The instants of a Cox fit: the times at which cases of one stratum fail together, or with random ties each case. They are numbered stratum by stratum. */
public final class Instants {
    /** The values of the matching variables, and the calendar block where there are such. */
    record Stratum(Map<String, Object> matched, @Nullable CalendarBlock block) {}

    private record Failure(Stratum stratum, double time, Moment reported) {}

    /** A stratum's instants: their times in order, and the number of the first among all instants. */
    static final class Timeline {
        private final int offset;
        private final Sorted.Counter times;

        private Timeline(int offset, double[] times) {
            this.offset = offset;
            this.times = new Sorted.Counter(times);
        }

        int firstFrom(double time) {
            return offset + times.upTo(Math.nextDown(time));
        }

        int lastUpTo(double time) {
            return offset + times.upTo(time) - 1;
        }
    }

    private final Design design;
    private final List<Failure> all = new ArrayList<>();
    private final Map<String, Integer> ofCase = new HashMap<>();
    private final Map<Stratum, Timeline> timelines = new HashMap<>();

    Instants(Study study, List<FollowUp> cases, boolean random) {
        design = study.design();
        Comparator<FollowUp> order = Comparator.comparingDouble(FollowUp::exit);
        if (random) {
            Priorities priorities = new Priorities(requireNonNull(study.seed(), "random ties need a seed"));
            order = order.thenComparing(failure -> priorities.failureRank(failure.id()));
        }
        Map<Stratum, List<FollowUp>> byStratum = cases.stream()
                .sorted(order)
                .collect(Collectors.groupingBy(
                        failure -> stratum(failure, failure.exit()), LinkedHashMap::new, Collectors.toList()));
        byStratum.forEach((stratum, failures) -> {
            int offset = all.size();
            DoubleStream.Builder times = DoubleStream.builder();
            double previous = Double.NaN;
            for (FollowUp failure : failures) {
                if (random || failure.exit() != previous) {
                    all.add(new Failure(stratum, failure.exit(), failure.failureTime()));
                    times.add(failure.exit());
                }
                previous = failure.exit();
                ofCase.put(failure.id(), all.size() - 1);
            }
            timelines.put(stratum, new Timeline(offset, times.build().toArray()));
        });
    }

    public int size() {
        return all.size();
    }

    /** The values of the matching variables at an instant, and its calendar block if there are such. */
    public Map<String, Object> stratumAt(int instant) {
        Stratum stratum = all.get(instant).stratum();
        if (stratum.block() == null) {
            return stratum.matched();
        }
        Map<String, Object> values = new TreeMap<>(stratum.matched());
        values.put(Model.PERIOD, stratum.block().year());
        return values;
    }

    /** As it is reported. */
    public Moment timeAt(int instant) {
        return all.get(instant).reported();
    }

    /** Of each, on the study's scale. */
    double[] times() {
        return all.stream().mapToDouble(Failure::time).toArray();
    }

    /** −1 for someone who is not one of the cases. */
    int ofCase(String id) {
        return ofCase.getOrDefault(id, -1);
    }

    /** Null for a stratum with no case. */
    @Nullable
    Timeline of(Stratum stratum) {
        return timelines.get(stratum);
    }

    /** Where the matching is on columns alone. */
    Stratum stratum(Cohort people, int row) {
        Map<String, Object> matched = new TreeMap<>();
        design.match()
                .forEach(variable -> matched.put(
                        variable.name(),
                        requireNonNull(people.value(row, variable.asColumn().orElseThrow()))));
        return new Stratum(matched, null);
    }

    Stratum stratum(FollowUp person, double time) {
        CalendarBlock block = null;
        if (design.periodYears() > 0) {
            boolean dates = person.given().dates();
            block = CalendarBlock.around(
                    new Moment(
                            Decimals.add(person.origin(), time) + person.times().slack(time), dates),
                    design.periodYears());
        }
        return new Stratum(
                design.match().isEmpty()
                        ? Map.of()
                        : HazardStep.stratum(design.match(), person.valuesAt(design.match(), time)),
                block);
    }
}

package org.countermatch.core.panel;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.Variance;
import org.countermatch.core.lab.Batching;
import org.jspecify.annotations.Nullable;

/** A panel's values in use for some people, an analyte at a time. People go by their place in the list. */
public final class PanelColumns {
    public final List<String> ids;

    private final Map<String, Integer> places = new HashMap<>();
    private final AnalyteList analytes;

    /** By person, with the one that counts first. */
    private final Readout[][] own;

    /** Each duplicate, after the specimen that it repeats. */
    private final List<List<Readout>> twins = new ArrayList<>();

    private final boolean severalPlates;
    private final boolean anyBelow;

    /**
     * How well an analyte was measured.
     *
     * @param missing the share of the people with the panel who have no value of it
     * @param belowDetection the share whose value lay below the limit
     * @param variation the duplicates' coefficient of variation; null without any
     * @param betweenPlates the share of its variance that lies between plates; null with one plate
     */
    public record Quality(
            double missing,
            double belowDetection,
            @Nullable Double variation,
            @Nullable Double betweenPlates) {}

    /** Of those among the measured who are wanted. */
    public PanelColumns(PanelData data, Predicate<String> wanted) {
        ids = data.measured().stream().filter(wanted).toList();
        analytes = data.analytes();
        own = new Readout[ids.size()][];
        for (String id : ids) {
            List<Readout> readouts = new ArrayList<>(data.of(id));
            for (Readout twin : readouts) {
                readouts.stream()
                        .filter(first -> twin.duplicate() && !first.duplicate() && first.batch() == twin.batch())
                        .forEach(first -> twins.add(List.of(first, twin)));
            }
            readouts.removeIf(Readout::duplicate);
            Collections.reverse(readouts);
            own[places.size()] = readouts.toArray(Readout[]::new);
            places.put(id, places.size());
        }
        anyBelow = Stream.of(own)
                .flatMap(Stream::of)
                .anyMatch(readout -> !readout.below().isEmpty());
        severalPlates = Stream.of(own)
                        .flatMap(Stream::of)
                        .map(Readout::plate)
                        .distinct()
                        .count()
                > 1;
    }

    /** −1 for someone who is not among them. */
    public int place(String id) {
        return places.getOrDefault(id, -1);
    }

    /** NaN where there is none. */
    public double[] values(int analyte) {
        double[] values = new double[own.length];
        for (int person = 0; person < values.length; person++) {
            values[person] = inUse(person, analyte).value(analyte);
        }
        return values;
    }

    /** That of each person's value, or on which they would have had one. Empty text where it is not known. */
    public List<String> plates(int analyte) {
        return IntStream.range(0, own.length)
                .mapToObj(person -> inUse(person, analyte).plate())
                .toList();
    }

    /** Takes the analyte's {@link #values}. */
    public Quality quality(int analyte, double[] values) {
        int missing = 0;
        int below = 0;
        for (int person = 0; person < values.length; person++) {
            missing += Double.isNaN(values[person]) ? 1 : 0;
            below += anyBelow && inUse(person, analyte).isBelow(analyte) ? 1 : 0;
        }
        boolean logged = analytes.assays().get(analyte).logged();
        return new Quality(
                (double) missing / values.length,
                (double) below / values.length,
                variation(analyte, logged),
                severalPlates ? betweenPlates(values, plates(analyte), logged) : null);
    }

    private Readout inUse(int person, int analyte) {
        Readout[] readouts = own[person];
        Readout covering = readouts[0];
        for (int i = readouts.length - 1; readouts.length > 1 && i >= 0; i--) {
            if (readouts[i].covers(analyte)
                    && (!Double.isNaN(readouts[i].value(analyte)) || Double.isNaN(covering.value(analyte)))) {
                covering = readouts[i];
            }
        }
        return covering;
    }

    /** On the linear scale. Values that can be negative have no such thing. */
    private @Nullable Double variation(int analyte, boolean logged) {
        List<double[]> pairs = twins.stream()
                .filter(pair ->
                        pair.stream().noneMatch(each -> each.isBelow(analyte) || Double.isNaN(each.value(analyte))))
                .map(pair -> pair.stream()
                        .mapToDouble(each -> logged ? Math.pow(2, each.value(analyte)) : each.value(analyte))
                        .toArray())
                .toList();
        return pairs.isEmpty()
                        || pairs.stream().flatMapToDouble(DoubleStream::of).anyMatch(value -> value < 0)
                ? null
                : Batching.variation(pairs);
    }

    /** The intraclass correlation of a one-way analysis of variance, and never below zero. Positive amounts are taken in logs, since they are skewed. */
    private static @Nullable Double betweenPlates(double[] values, List<String> plates, boolean logged) {
        boolean inLogs = !logged && DoubleStream.of(values).noneMatch(value -> value <= 0);
        Map<String, Variance> spreads = new HashMap<>();
        Variance all = new Variance(false);
        for (int person = 0; person < values.length; person++) {
            if (!Double.isNaN(values[person]) && !plates.get(person).isEmpty()) {
                double value = inLogs ? Math.log(values[person]) : values[person];
                spreads.computeIfAbsent(plates.get(person), absent -> new Variance(false))
                        .increment(value);
                all.increment(value);
            }
        }
        double count = (double) all.getN();
        double squaresWithin = spreads.values().stream()
                .mapToDouble(plate -> plate.getResult() * (double) plate.getN())
                .sum();
        double within = squaresWithin / (count - spreads.size());
        double between = (all.getResult() * count - squaresWithin) / (spreads.size() - 1);
        double size = (count
                        - spreads.values().stream()
                                        .mapToDouble(plate -> Math.pow((double) plate.getN(), 2))
                                        .sum()
                                / count)
                / (spreads.size() - 1);
        double share = (between - within) / (between + (size - 1) * within);
        return spreads.size() > 1 && Double.isFinite(share) ? Double.valueOf(Math.max(0, share)) : null;
    }
}

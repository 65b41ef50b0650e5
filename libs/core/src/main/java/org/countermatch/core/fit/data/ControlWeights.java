package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.design.Quota;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Weights with which controls that were drawn by stratum stand for the others at risk in their sets. Each case counts alike, and a stratum's controls share the part that
 * the stratum has in that case's own risk set.
 *
 * <p>Where a case takes its stratum's only place, the set has no control to stand for that stratum. Its part then goes to the stratum's controls in the most similar
 * sets. To find those, the sets are halved again and again: by each matching variable, and then in turn by each caliper and by time.
 */
public final class ControlWeights {
    /** Beyond this share of the weight, taken from sets with other matching values, the controls cannot be said to stand for those at risk. */
    private static final double MOST_BORROWED = 0.2;

    /** In the order of the sets, and of their members. */
    public final double[] weights;

    private final int exactKeys;
    private final int keys;
    private double borrowed;
    private double total;

    /**
     * A set, among the others.
     *
     * @param first the number of its first control, among all
     */
    private record Place(SampledSet set, List<Member> controls, int first, List<Double> keys) {}

    /** @param cohort null where calipers on the birth or the entry need not be minded */
    public ControlWeights(Study study, List<SampledSet> sets, @Nullable Cohort cohort) {
        List<Member> controls =
                sets.stream().flatMap(set -> controls(set).stream()).toList();
        weights = Matrices.ones(controls.size());
        List<ToDoubleFunction<SampledSet>> all = new ArrayList<>(exact(study, sets));
        exactKeys = all.size();
        all.addAll(near(study, cohort));
        keys = all.size();
        if (study.hasDesign() && (study.design().independent() || study.design().scheme() instanceof Quota)) {
            // These draws count no stratum, and take each non-case whom they meet with a known chance.
            Arrays.setAll(weights, i -> controls.get(i).weight());
        } else if (sets.stream()
                        .flatMap(set -> set.members().stream())
                        .map(Member::stratum)
                        .distinct()
                        .count()
                > 1) {
            Arrays.fill(weights, 0);
            share(places(sets, all), 0).values().forEach(part -> borrowed += part);
        }
    }

    public boolean standForThoseAtRisk() {
        return borrowed <= MOST_BORROWED * total;
    }

    private static List<Place> places(List<SampledSet> sets, List<ToDoubleFunction<SampledSet>> keys) {
        List<Place> places = new ArrayList<>();
        int first = 0;
        for (SampledSet set : sets) {
            List<Member> controls = controls(set);
            places.add(new Place(
                    set,
                    controls,
                    first,
                    keys.stream().map(key -> key.applyAsDouble(set) + 0.0).toList()));
            first += controls.size();
        }
        return places;
    }

    /** Gives out the parts of some sets among their controls, and returns, by stratum, those that have no control to go to. */
    private Map<String, Double> share(List<Place> places, int turn) {
        int key = IntStream.concat(
                        IntStream.range(0, exactKeys),
                        IntStream.range(0, keys - exactKeys).map(k -> exactKeys + (turn + k) % (keys - exactKeys)))
                .filter(k -> places.stream()
                        .anyMatch(place ->
                                !place.keys.get(k).equals(places.get(0).keys.get(k))))
                .findFirst()
                .orElse(-1);
        Map<String, Double> parts = new TreeMap<>();
        if (places.size() == 1) {
            parts.putAll(parts(places.get(0).set));
            total += places.get(0).set.cases();
        } else {
            (key < 0 ? places.stream().map(List::of) : halves(places, key))
                    .forEachOrdered(some -> share(some, key < exactKeys ? 0 : turn + 1)
                            .forEach((stratum, part) -> parts.merge(stratum, part, Double::sum)));
        }
        for (String stratum : List.copyOf(parts.keySet())) {
            int[] takers = places.stream()
                    .flatMapToInt(place -> IntStream.range(0, place.controls.size())
                            .filter(i -> place.controls.get(i).stratum().equals(stratum))
                            .map(i -> place.first + i))
                    .toArray();
            if (takers.length > 0) {
                double part = requireNonNull(parts.remove(stratum));
                borrowed += 0 <= key && key < exactKeys ? part : 0;
                IntStream.of(takers).forEach(i -> weights[i] += part / takers.length);
            }
        }
        return parts;
    }

    private static Stream<List<Place>> halves(List<Place> places, int key) {
        double[] values = places.stream()
                .mapToDouble(place -> place.keys.get(key))
                .sorted()
                .distinct()
                .toArray();
        Map<Boolean, List<Place>> sides = places.stream()
                .collect(Collectors.partitioningBy(place -> place.keys.get(key) < values[values.length / 2]));
        return Stream.of(true, false).map(side -> requireNonNull(sides.get(side)));
    }

    /** By stratum, its share of the others at risk, for each of the set's cases. A sets file may give only n / m, which counts the cases too. */
    private static Map<String, Double> parts(SampledSet set) {
        Map<String, Double> parts = new TreeMap<>();
        for (Member member : set.members()) {
            if (member.atRisk() == 0) {
                parts.merge(member.stratum(), member.weight(), Double::sum);
            } else {
                parts.putIfAbsent(member.stratum(), (double) member.atRisk());
                parts.merge(member.stratum(), member.isCase() ? -1.0 : 0, Double::sum);
            }
        }
        parts.values().removeIf(others -> others <= 0);
        double all = parts.values().stream().mapToDouble(Double::doubleValue).sum();
        parts.replaceAll((stratum, others) -> set.cases() * others / all);
        return parts;
    }

    /** The rank of each matching value. The variable with the fewest comes first, and so is the last to be given up. */
    private static List<ToDoubleFunction<SampledSet>> exact(Study study, List<SampledSet> sets) {
        record Ranks(String name, Map<Object, Integer> ofValue) {}
        return Stream.concat(
                        (study.hasDesign() ? study.design().match() : List.<Variable>of())
                                .stream().map(Variable::name),
                        Stream.of(Model.PERIOD))
                .map(name -> {
                    List<Object> values = sets.stream()
                            .map(set -> value(set, name))
                            .distinct()
                            .sorted(Comparator.comparingDouble(ControlWeights::number)
                                    .thenComparing(Object::toString))
                            .toList();
                    return new Ranks(
                            name,
                            IntStream.range(0, values.size())
                                    .boxed()
                                    .collect(Collectors.toMap(values::get, Function.identity())));
                })
                .sorted(Comparator.comparingInt(ranks -> ranks.ofValue.size()))
                .<ToDoubleFunction<SampledSet>>map(
                        ranks -> set -> requireNonNull(ranks.ofValue.get(value(set, ranks.name))))
                .toList();
    }

    private static List<ToDoubleFunction<SampledSet>> near(Study study, @Nullable Cohort cohort) {
        List<ToDoubleFunction<SampledSet>> near = new ArrayList<>();
        for (Caliper caliper : study.hasDesign() ? study.design().calipers() : List.<Caliper>of()) {
            if (caliper.variable() != null) {
                near.add(set -> number(value(set, caliper.name())));
            } else if (cohort != null) {
                near.add(set -> {
                    int row = cohort.rowOf(first(set).id());
                    return caliper.isOn(SubjectColumn.BIRTH) ? cohort.birth(row) : cohort.entry(row);
                });
            }
        }
        near.add(set -> set.time() == null ? 0 : set.time().value());
        return near;
    }

    private static Object value(SampledSet set, String name) {
        return first(set).values().getOrDefault(name, "");
    }

    private static double number(Object value) {
        return value instanceof Number number ? number.doubleValue() : 0;
    }

    private static Member first(SampledSet set) {
        return set.members().stream()
                .filter(Member::isCase)
                .findFirst()
                .orElse(set.members().get(0));
    }

    private static List<Member> controls(SampledSet set) {
        return set.members().stream().filter(member -> !member.isCase()).toList();
    }
}

package org.countermatch.core.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;

/**
 * A number cut into intervals.
 *
 * @param count how many the data is to give; 0 if the breaks are stated
 * @param breaks with the two outer ones; empty until the data gives them
 * @param right whether an interval holds its upper end, and not its lower
 * @param closed whether the outer end that would be open counts too
 * @param names by interval; empty for R's own, such as (24,48]
 */
record Groups(
        String text,
        Expression argument,
        From from,
        int count,
        List<Double> breaks,
        boolean right,
        boolean closed,
        List<String> names)
        implements Transform {
    /** Where the breaks come from. */
    enum From {
        FORMULA,
        RANGE,
        CONTROLS,
        CASES
    }

    @Override
    public boolean grouped() {
        return true;
    }

    @Override
    public int statedColumns() {
        return Math.max(count, breaks.size() - 1) - 1;
    }

    @Override
    public List<String> labels(Inputs rows) {
        return DoubleStream.of(argument.on(rows))
                .mapToInt(this::groupOf)
                .filter(group -> group >= 0)
                .distinct()
                .sorted()
                .mapToObj(this::label)
                .toList();
    }

    @Override
    public double[] column(Inputs rows, String label) {
        int own = numberOf(label);
        return DoubleStream.of(argument.on(rows))
                .mapToInt(this::groupOf)
                .mapToDouble(group -> group < 0 ? Double.NaN : group == own ? 1 : 0)
                .toArray();
    }

    @Override
    public double[] codes(Inputs rows) {
        double[] values = argument.on(rows);
        Arrays.setAll(values, i -> codeOf(values[i]));
        return values;
    }

    /** That of a value's group. */
    double codeOf(double value) {
        int group = groupOf(value);
        return group < 0 ? Double.NaN : group;
    }

    @Override
    public String describe(String label) {
        int group = numberOf(label);
        double low = breaks.get(group);
        double high = breaks.get(group + 1);
        if (!names.isEmpty()) {
            return label;
        }
        String lower = (holdsLower(group) ? "" : ">") + shown(low);
        String upper = (holdsUpper(group) ? "" : "<") + shown(high);
        return Double.isInfinite(low)
                ? (holdsUpper(group) ? "≤" : "") + upper
                : Double.isInfinite(high) ? (holdsLower(group) ? "≥" : "") + lower : lower + " to " + upper;
    }

    @Override
    public boolean needsData() {
        return breaks.isEmpty();
    }

    @Override
    public Transform settled(Participants data, Consumer<String> warn) {
        double[] values = from == From.RANGE
                ? data.all(argument)
                : argument.on(from == From.CASES ? data.cases() : data.controls());
        double least = Participants.quantile(values, 0);
        double most = Participants.quantile(values, 1);
        if (!(least < most)) {
            throw new IllegalArgumentException(
                    text + " cannot be cut, since the values that it is cut at are all the same.");
        }
        List<Double> found = new ArrayList<>(List.of(Double.NEGATIVE_INFINITY));
        IntStream.range(1, count)
                .mapToDouble(k -> from == From.RANGE
                        ? least + (most - least) * k / count
                        : Participants.quantile(values, (double) k / count))
                .distinct()
                .forEach(found::add);
        found.add(Double.POSITIVE_INFINITY);
        if (found.size() <= count) {
            warn.accept(text + " has only " + (found.size() - 1) + " groups, since many people have the same value.");
        }
        return new Groups(text, argument, from, count, List.copyOf(found), right, closed, names);
    }

    @Override
    public Optional<FromData> fromData() {
        return from == From.FORMULA
                ? Optional.empty()
                : Optional.of(FromData.of(text, FromData.Kind.CUTS, List.copyOf(breaks.subList(1, breaks.size() - 1))));
    }

    /** Each group scores the median of its controls, or of its cases if it has none. */
    @Override
    public Optional<Transform> trend(Participants data) {
        double[] controls = argument.on(data.controls());
        double[] cases = argument.on(data.cases());
        double[] scores = IntStream.range(0, breaks.size() - 1)
                .mapToDouble(group -> Stream.of(controls, cases)
                        .map(values -> DoubleStream.of(values)
                                .filter(value -> groupOf(value) == group)
                                .toArray())
                        .filter(own -> own.length > 0)
                        .mapToDouble(own -> Participants.quantile(own, 0.5))
                        .findFirst()
                        .orElse(Double.NaN))
                .toArray();
        return Optional.of(new Computed(argument.map(
                "trend(" + text + ")", false, value -> groupOf(value) < 0 ? Double.NaN : scores[groupOf(value)])));
    }

    private int groupOf(double value) {
        for (int group = 0; group + 1 < breaks.size(); group++) {
            double low = breaks.get(group);
            double high = breaks.get(group + 1);
            if ((low < value || (low == value && holdsLower(group)))
                    && (value < high || (value == high && holdsUpper(group)))) {
                return group;
            }
        }
        return -1;
    }

    private boolean holdsLower(int group) {
        return !right || (closed && group == 0);
    }

    private boolean holdsUpper(int group) {
        return right || (closed && group == breaks.size() - 2);
    }

    private int numberOf(String label) {
        return IntStream.range(0, breaks.size() - 1)
                .filter(group -> label(group).equals(label))
                .findFirst()
                .orElseThrow();
    }

    /** Groups from the data go by number, so that a coefficient keeps its name as a live study's cuts move. */
    String label(int group) {
        if (!names.isEmpty()) {
            return names.get(group);
        }
        return from != From.FORMULA
                ? (from == From.RANGE ? "G" : "Q") + (group + 1)
                : (holdsLower(group) ? "[" : "(") + exact(breaks.get(group)) + "," + exact(breaks.get(group + 1))
                        + (holdsUpper(group) ? "]" : ")");
    }

    private static String exact(double value) {
        return Double.isInfinite(value) ? (value < 0 ? "-Inf" : "Inf") : Decimals.format(value);
    }

    private String shown(double value) {
        return exact(from == From.FORMULA || Double.isInfinite(value) ? value : Decimals.ofCut(value));
    }
}

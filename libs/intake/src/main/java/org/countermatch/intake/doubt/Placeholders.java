package org.countermatch.intake.doubt;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;

/**
 * A tally of one variable's values, from which those that may stand for "unknown" can be told: codes such as 999, −1 or
 * 1900-01-01 that are repeated and lie far from all the others. The order of the values makes no difference. It can be kept as JSON.
 */
public final class Placeholders {
    private static final int FEWEST_OTHERS = 10;
    private static final int OFTEN = 5;

    /** Ascending. Those that surveys and registries use, with the UK Biobank's −121 and −818. */
    private static final double[] CODES = DoubleStream.concat(
                    DoubleStream.of(-1, -2, -3, -4, -5, -6, -10, -121, -818),
                    Stream.concat(
                                    Stream.of(
                                            "7", "8", "9", "77", "88", "96", "97", "98", "99", "99.9", "99.99", "999.9",
                                            "999.99", "9999.9"),
                                    IntStream.rangeClosed(3, 10).boxed().flatMap(Placeholders::codesOfLength))
                            .mapToDouble(Double::parseDouble)
                            .flatMap(code -> DoubleStream.of(code, -code)))
            .sorted()
            .toArray();

    /** What the values are, which decides the codes. */
    public enum Scale {
        NUMBER,
        TIME,
        DATE
    }

    @JsonProperty
    private final Scale scale;
    /** How often each code has come that lay outside the range of the ordinary values. */
    @JsonProperty
    private final TreeMap<Double, Long> codes = new TreeMap<>();

    @JsonProperty
    private long count;

    @JsonProperty
    private double sum;

    @JsonProperty
    private double squares;

    @JsonProperty
    private double least;

    @JsonProperty
    private double most;

    public Placeholders() {
        this(Scale.NUMBER);
    }

    public Placeholders(Scale scale) {
        this.scale = scale;
    }

    /** Counts a value with 1, and takes it off with −1, which does not narrow the range. Returns whether it is held as a code. */
    public boolean add(double value, int sign) {
        boolean code =
                sign > 0 ? (count == 0 || value < least || value > most) && isCode(value) : codes.containsKey(value);
        if (code) {
            codes.merge(value, (long) sign, (a, b) -> a + b == 0 ? null : a + b);
        } else {
            include(value, sign);
        }
        return code;
    }

    /** The codes that lie far from the other values, ascending. Empty unless one of them is repeated. */
    public List<Double> suspects() {
        return apart().repeatedCodes();
    }

    /** Why a variable's values cannot be taken as they are. Empty if they can, or if the study says which are missing. */
    public static Optional<String> refusal(Study study, Variable variable, Placeholders values) {
        return study.missing(variable).isPresent() || values.suspects().isEmpty()
                ? Optional.empty()
                : Optional.of(variable.name() + " " + values.finding() + ". "
                        + values.remedy("variables." + variable.name() + ".missing"));
    }

    /** Such as: has 999 (41 times), far from its other values, which are 2 to 98. */
    public String finding() {
        Placeholders apart = apart();
        return "has "
                + Words.list(apart.codes.entrySet().stream()
                        .map(code -> shown(code.getKey()) + " (" + Words.count(code.getValue(), "time", "times") + ")")
                        .toList())
                + ", far from its other values, which are " + shown(apart.least) + " to " + shown(apart.most);
    }

    /** How to settle it, with a key of the study. */
    public String remedy(String key) {
        return "If that stands for " + (scale == Scale.NUMBER ? "unknown" : "no time") + ", set " + key + ": ["
                + String.join(", ", spelt()) + "] in the study; if it is real, set it to []";
    }

    /** The {@link #suspects}, as a study names them. */
    public List<String> spelt() {
        return suspects().stream().map(this::shown).toList();
    }

    private List<Double> repeatedCodes() {
        return codes.values().stream().anyMatch(times -> times > 1) ? List.copyOf(codes.keySet()) : List.of();
    }

    /** A copy in which every code that is not far has joined the ordinary values. It works outwards, since each widens the range. */
    private Placeholders apart() {
        Placeholders apart = new Placeholders(scale);
        if (count <= 0) {
            return apart;
        }
        apart.count = count;
        apart.sum = sum;
        apart.squares = squares;
        apart.least = least;
        apart.most = most;
        codes.subMap(least, true, most, true).forEach(apart::include);
        apart.takeNear(codes.tailMap(most, false));
        apart.takeNear(codes.headMap(least, false).descendingMap());
        return apart;
    }

    private void takeNear(NavigableMap<Double, Long> outwards) {
        for (Map.Entry<Double, Long> code : outwards.entrySet()) {
            NavigableMap<Double, Long> rest = outwards.tailMap(code.getKey(), true);
            if (isFar(rest)) {
                codes.putAll(rest);
                return;
            }
            include(code.getKey(), code.getValue());
        }
    }

    /** Of some codes on one side of the range, the nearest first. */
    private boolean isFar(NavigableMap<Double, Long> outwards) {
        double nearest = outwards.firstKey();
        double gap = Math.max(nearest - most, least - nearest);
        double deviation = Math.sqrt(Math.max(0, squares / (double) count - Math.pow(sum / (double) count, 2)));
        if (scale == Scale.DATE) {
            int year = LocalDate.ofEpochDay((long) nearest).getYear();
            return (year == 1960 || year == 1970)
                    ? gap > Math.max(10 * Moment.DAYS_PER_YEAR, 3 * deviation)
                    : gap > 5 * Moment.DAYS_PER_YEAR;
        }
        // 7 and 8 are codes only in the company of 9.
        if (count < FEWEST_OTHERS || least == most || (outwards.lastKey() > 0 && outwards.lastKey() < 9)) {
            return false;
        }
        boolean often =
                scale == Scale.NUMBER && Collections.max(outwards.values()) >= OFTEN && gap > (most - least) / 4;
        return (gap > 1 && gap > (often ? 1.5 : 3) * deviation)
                || (nearest < 0 && least >= 0 && alienInSign(outwards.keySet()));
    }

    /** Among amounts that start at 0, −1 or −9 is near by its size, but not by its sign. A run such as −1, −2, −3 is part of a scale. */
    private boolean alienInSign(Set<Double> negatives) {
        boolean run = Collections.min(negatives) == -negatives.size();
        return run
                ? negatives.size() == 1 && most >= 20
                : most >= 5 && Stream.of(-1.0, -3.0, -7.0, -8.0, -9.0).anyMatch(negatives::contains);
    }

    private void include(double value, long times) {
        if (times > 0 && (count <= 0 || value < least || value > most)) {
            least = count <= 0 ? value : Math.min(least, value);
            most = count <= 0 ? value : Math.max(most, value);
        }
        count += times;
        sum += (double) times * value;
        squares += (double) times * value * value;
    }

    private boolean isCode(double value) {
        return switch (scale) {
            case NUMBER -> Arrays.binarySearch(CODES, value) >= 0;
            case TIME ->
                Arrays.binarySearch(CODES, value) >= 0 && Decimals.format(value).matches("9{3,}");
            case DATE -> isCode(LocalDate.ofEpochDay((long) value));
        };
    }

    /** The zeros of programs' calendars, and round dates outside the years in which people are followed. */
    private static boolean isCode(LocalDate date) {
        int year = date.getYear();
        boolean round = date.getDayOfMonth() == date.getMonthValue() || date.getDayOfYear() >= date.lengthOfYear() - 1;
        return ((year <= 1904 || year >= 2037) && round)
                || ((year == 1960 || year == 1970) && date.getDayOfYear() == 1);
    }

    /** Of three digits: 555, 666, 777 and 888, and 990 to 999. */
    private static Stream<String> codesOfLength(int digits) {
        return Stream.concat(
                Stream.of("5", "6", "7", "8").map(digit -> digit.repeat(digits)),
                IntStream.range(0, 10).mapToObj(last -> "9".repeat(digits - 1) + last));
    }

    private String shown(double value) {
        return new Moment(value, scale == Scale.DATE).toString();
    }
}

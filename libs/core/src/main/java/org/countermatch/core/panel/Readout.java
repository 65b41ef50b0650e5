package org.countermatch.core.panel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one plate gave for one specimen. It is never changed once it has been made.
 *
 * @param plate empty if its table did not say
 * @param batch the number of the batch that the specimen was issued in; 0 for values that came by id
 * @param first the place of the analyte that the values start with
 * @param values NaN where there is none
 * @param below from the first, which values lay below the limit of detection
 */
@SuppressWarnings("ArrayRecordComponent")
public record Readout(String plate, int batch, boolean duplicate, int first, double[] values, BitSet below) {
    /** Where several have a value, the last one's is in use. */
    private static final Comparator<Readout> ORDER = Comparator.comparingInt(Readout::batch)
            .thenComparing(readout -> NaturalOrder.key(readout.plate))
            .thenComparing(Readout::duplicate);

    /** Without the empty places at either end. */
    public static Readout trimmed(
            String plate, int batch, boolean duplicate, int first, double[] values, BitSet below) {
        int from = 0;
        int to = values.length;
        while (to > 0 && Double.isNaN(values[to - 1])) {
            to--;
        }
        while (from < to && Double.isNaN(values[from])) {
            from++;
        }
        return new Readout(
                plate,
                batch,
                duplicate,
                first + from,
                to - from == values.length ? values : Arrays.copyOfRange(values, from, to),
                below.get(from, to));
    }

    /**
     * Someone's readouts after more have been sent. A value replaces that of the same specimen, and one that comes by id replaces every earlier one.
     * A bridge leaves the plate before it as it is, so that withdrawing it brings those values back.
     */
    public static List<Readout> merged(List<Readout> stored, List<Readout> sent) {
        Map<Readout, Readout> all = new TreeMap<>(ORDER);
        for (Readout earlier : stored) {
            Readout rest = earlier;
            for (Readout later : sent) {
                rest = later.batch == 0 && !rest.duplicate ? rest.without(later) : rest;
            }
            all.put(rest, rest);
        }
        sent.forEach(later -> all.merge(later, later, Readout::under));
        return all.values().stream()
                .filter(readout -> readout.values.length > 0)
                .toList();
    }

    /** Whether any of someone's readouts counts as their measurement. */
    public static boolean measures(List<Readout> readouts) {
        return readouts.stream().anyMatch(readout -> !readout.duplicate);
    }

    /** As that of a specimen in a batch, which is then its plate. */
    public Readout issued(int number, boolean asDuplicate) {
        return new Readout(Integer.toString(number), number, asDuplicate, first, values, below);
    }

    public boolean covers(int analyte) {
        return first <= analyte && analyte < end();
    }

    public double value(int analyte) {
        return covers(analyte) ? values[analyte - first] : Double.NaN;
    }

    public boolean isBelow(int analyte) {
        return covers(analyte) && below.get(analyte - first);
    }

    /** Whether both have a value of some analyte, and those differ. */
    public boolean contradicts(Readout other) {
        return IntStream.range(first, end()).anyMatch(analyte -> Math.abs(value(analyte) - other.value(analyte)) > 0);
    }

    /** Whether sending it would correct some value of a stored one. A bridge corrects none. */
    public boolean replaces(Readout stored) {
        return (batch == 0 || batch == stored.batch) && duplicate == stored.duplicate && contradicts(stored);
    }

    /** Marks the analytes that it has a value of. */
    public void mark(BitSet analytes) {
        for (int analyte = analytes.nextClearBit(first);
                analyte < end();
                analyte = analytes.nextClearBit(analyte + 1)) {
            analytes.set(analyte, !Double.isNaN(value(analyte)));
        }
    }

    private int end() {
        return first + values.length;
    }

    private Readout without(Readout later) {
        return rebuilt(first, end(), analyte -> Double.isNaN(later.value(analyte)) ? this : null);
    }

    private Readout under(Readout later) {
        return rebuilt(
                Math.min(first, later.first),
                Math.max(end(), later.end()),
                analyte -> Double.isNaN(later.value(analyte)) ? this : later);
    }

    private Readout rebuilt(int from, int to, IntFunction<@Nullable Readout> source) {
        double[] all = new double[to - from];
        BitSet low = new BitSet();
        for (int analyte = from; analyte < to; analyte++) {
            Readout own = source.apply(analyte);
            all[analyte - from] = own == null ? Double.NaN : own.value(analyte);
            low.set(analyte - from, own != null && own.isBelow(analyte));
        }
        return trimmed(plate, batch, duplicate, from, all, low);
    }
}

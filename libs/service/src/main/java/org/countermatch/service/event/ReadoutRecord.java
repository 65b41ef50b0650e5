package org.countermatch.service.event;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.countermatch.core.panel.Readout;
import org.countermatch.io.json.Json;

/**
 * A readout as it is stored and sent. Those of one person and panel in a revision replace all that the person had; one with no values leaves none.
 *
 * @param values eight bytes each, as IEEE 754 has them, with the highest first
 * @param below a bit for each value, from the lowest of the first byte
 */
@SuppressWarnings("ArrayRecordComponent")
public record ReadoutRecord(
        String id, String panel, String plate, int batch, boolean duplicate, int first, byte[] values, byte[] below) {
    /** The JSON of each. */
    public static List<String> write(String panel, String id, List<Readout> readouts) {
        return (readouts.isEmpty() ? List.of(new Readout("", 0, false, 0, new double[0], new BitSet())) : readouts)
                .stream()
                        .map(readout -> {
                            ByteBuffer values = ByteBuffer.allocate(readout.values().length * Double.BYTES);
                            values.asDoubleBuffer().put(readout.values());
                            return Json.write(new ReadoutRecord(
                                    id,
                                    panel,
                                    readout.plate(),
                                    readout.batch(),
                                    readout.duplicate(),
                                    readout.first(),
                                    values.array(),
                                    readout.below().toByteArray()));
                        })
                        .toList();
    }

    /** Empty for the one that leaves none. */
    public Optional<Readout> readout() {
        double[] numbers = new double[values.length / Double.BYTES];
        ByteBuffer.wrap(values).asDoubleBuffer().get(numbers);
        return numbers.length == 0
                ? Optional.empty()
                : Optional.of(new Readout(plate, batch, duplicate, first, numbers, BitSet.valueOf(below)));
    }
}

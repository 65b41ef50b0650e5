package org.countermatch.intake.panel;

import java.util.List;
import java.util.Map;
import org.countermatch.core.panel.Readout;
import org.countermatch.intake.table.Reading;

/**
 * What one table has of a panel.
 *
 * @param samples by the name that the table has for each, an id or a code, in the order of their first rows
 */
public record SentPanel(Reading reading, Map<String, Sample> samples) {
    /** With a readout for each plate that it was on. */
    public record Sample(long row, List<Readout> readouts) {
        /** As the one readout of a specimen in a batch. */
        public List<Readout> issued(int batch, boolean duplicate) {
            return Readout.merged(
                    List.of(),
                    readouts.stream()
                            .map(readout -> readout.issued(batch, duplicate))
                            .toList());
        }
    }
}

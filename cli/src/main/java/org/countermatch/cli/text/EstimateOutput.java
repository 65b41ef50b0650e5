package org.countermatch.cli.text;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.fit.Estimate;
import org.countermatch.io.csv.EstimatesTable;
import org.countermatch.io.json.Json;
import picocli.CommandLine.Option;

/** The options that say how estimates are printed: as tables to read, as JSON or as CSV. Warnings go to standard error in each. */
public final class EstimateOutput {
    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(
            names = "--csv",
            description =
                    "Print a tidy table, with a row for each model and term. With --json, its rows are under \"tidy\".")
    boolean csv;

    /** The extras are further keys of the JSON. */
    public void print(List<Estimate> estimates, Map<String, ?> extras, PrintWriter out, PrintWriter err)
            throws IOException {
        if (json) {
            Map<String, Object> document = new LinkedHashMap<>(Map.of("estimates", estimates));
            document.putAll(new TreeMap<>(extras));
            if (csv) {
                document.put("tidy", EstimatesTable.rows(estimates).toList());
            }
            out.println(Json.writeIndented(document));
        } else if (csv) {
            EstimatesTable.write(out, estimates);
        }
        for (Estimate estimate : estimates) {
            if (!json && !csv) {
                EstimateText.print(estimate, out);
            }
            EstimateText.warn(estimate, err);
        }
    }
}

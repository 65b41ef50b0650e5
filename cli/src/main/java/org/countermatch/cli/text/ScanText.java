package org.countermatch.cli.text;

import static org.countermatch.cli.text.TextTable.interval;
import static org.countermatch.cli.text.TextTable.number;

import java.io.PrintWriter;
import java.util.Locale;
import org.countermatch.core.Words;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.jspecify.annotations.Nullable;

/** Prints the fit of a whole panel in short, with its analytes of smallest p. */
final class ScanText {
    private static final int SHOWN = 20;

    private ScanText() {}

    /** Nothing for any other estimate. */
    static void print(Estimate estimate, PrintWriter out) {
        Details.Scan scan = estimate.details().scan();
        if (scan == null) {
            return;
        }
        out.printf(
                Locale.ROOT,
                "  %s: %,d of %s tested, %,d with q of at most 0.05; inflation %s%n%n",
                scan.term(),
                scan.tested(),
                Words.count(scan.analytes(), "analyte", "analytes"),
                scan.found(),
                number(scan.inflation()));
        TextTable table = new TextTable("analyte", "used", "missing", "ratio", "95% bounds", "p", "q");
        estimate.analytes().stream()
                .sorted(AnalyteFit.BY_EVIDENCE)
                .limit(SHOWN)
                .forEach(row -> table.add(
                        row.name(),
                        Integer.toString(row.setsUsed()),
                        Math.round(100 * row.quality().missing()) + "%",
                        number(row.effect().ratio()),
                        interval(row.effect().ratioLower(), row.effect().ratioUpper()),
                        chance(row.evidence().p()),
                        chance(row.evidence().q())));
        table.print(out);
        if (scan.analytes() > SHOWN) {
            out.println("  These have the smallest p. --csv has every row.");
        }
    }

    private static String chance(@Nullable Double p) {
        return p == null ? "-" : String.format(Locale.ROOT, "%.2g", p);
    }
}

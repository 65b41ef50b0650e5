package org.countermatch.cli.text;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.records.Flow;
import org.countermatch.core.sampling.Adoption;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.intake.BatchTables;

/** Prints the standing of a sample. */
public final class SummaryText {
    private static final int MOST_COLUMNS = 100;

    private SummaryText() {}

    /** Nothing for a study with no rules of follow-up. */
    public static void print(List<Flow.Step> flow, PrintWriter out) {
        if (!flow.isEmpty()) {
            out.println(Words.count(flow.get(0).remaining(), "person", "people") + " observed, less");
            flow.stream()
                    .skip(1)
                    .forEach(step -> out.printf(Locale.ROOT, "  %s: %,d%n", step.description(), step.removed()));
        }
    }

    /** The codes that each list matched. */
    public static void print(Map<String, List<MatchedCodes.Count>> lists, PrintWriter out) {
        lists.forEach((name, codes) -> {
            out.println(name + " matches "
                    + Words.count(
                            codes.stream()
                                    .mapToLong(MatchedCodes.Count::records)
                                    .sum(),
                            "record",
                            "records") + " of " + Words.count(codes.size(), "code", "codes"));
            codes.forEach(each -> out.printf(
                    Locale.ROOT,
                    "  %,10d  %s%s%n",
                    each.records(),
                    each.code(),
                    each.system().isEmpty() ? "" : " (" + each.system() + ")"));
        });
    }

    public static void print(SampleSummary summary, PrintWriter err) {
        err.println(Words.count(summary.people(), "person", "people") + " and "
                + Words.count(summary.cases(), "case", "cases")
                + (summary.sets() == 0
                        ? (summary.sampledPeople() == 0 || summary.response().isEmpty()
                                ? ""
                                : "; " + Words.count(summary.sampledPeople(), "person", "people") + " sampled")
                        : "; " + Words.count(summary.sets(), "set", "sets") + " with "
                                + Words.count(summary.sampledPeople(), "distinct person", "distinct people")));
        Map<String, Integer> counts = new LinkedHashMap<>();
        Adoption adopted = summary.adopted();
        if (adopted != null) {
            err.printf(
                    Locale.ROOT,
                    "  adopted: %s with %s, of whom %,d became a case later (%,.1f expected)%n",
                    Words.count(adopted.sets(), "set", "sets"),
                    Words.count(adopted.controls(), "control", "controls"),
                    adopted.laterCases(),
                    adopted.expectedLaterCases());
        }
        counts.put("waiting cases", summary.waitingCases());
        counts.put("cases not sampled", summary.unsampledCases());
        counts.put("sets that wait for the worklist", summary.openSets());
        counts.put("short sets", summary.shortSets());
        counts.put("empty strata", summary.emptyStrata());
        counts.put("one-person strata", summary.onePersonStrata());
        counts.put("still to measure", summary.toMeasure());
        counts.put("impossible to measure", summary.unmeasurable());
        counts.values().removeIf(count -> count == 0);
        counts.forEach((what, count) -> err.printf(Locale.ROOT, "  %s: %,d%n", what, count));
        warn(summary.warnings(), err);
    }

    public static void print(String variable, BatchTables.Variation variation, PrintWriter err) {
        err.printf(
                Locale.ROOT,
                "The coefficient of variation of %s is %.1f%%, from %s.%n",
                variable,
                100 * variation.coefficient(),
                Words.count(variation.pairs(), "pair", "pairs"));
    }

    /** The columns of a table that no part of the study reads, if it has any. */
    public static void ignored(String table, List<String> columns, PrintWriter err) {
        if (!columns.isEmpty()) {
            err.println(table + ": " + ignored(columns));
        }
    }

    public static String ignored(List<String> columns) {
        return Words.count(columns.size(), "column was", "columns were") + " ignored: "
                + String.join(
                        ", ",
                        columns.stream().limit(MOST_COLUMNS).map(Words::quote).toList())
                + (columns.size() > MOST_COLUMNS ? ", ..." : ".");
    }

    public static void warn(List<String> warnings, PrintWriter err) {
        warnings.forEach(warning -> err.println("warning: " + warning));
    }

    /** Where the lab's batches stand. */
    public static String ofBatches(long waiting, long spanning) {
        return (waiting == 0
                        ? ""
                        : Words.count(waiting, "person waits", "people wait") + " for more cases, or for --last. ")
                + Words.count(spanning, "set spans", "sets span") + " batches.";
    }
}

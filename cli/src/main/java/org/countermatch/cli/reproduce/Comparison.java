package org.countermatch.cli.reproduce;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.plan.Mean;

/** Tables in Markdown, which reads well enough on a terminal and goes into a page as it is. */
record Comparison(PrintWriter out) {
    void table(String title, String header, List<List<String>> rows) {
        List<List<String>> all = Stream.concat(Stream.of(List.of(header.split("\\|"))), rows.stream())
                .toList();
        int[] widths = new int[all.get(0).size()];
        Arrays.setAll(
                widths,
                column -> all.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(1));
        out.println("**" + title + "**");
        out.println();
        for (int i = 0; i < all.size(); i++) {
            List<String> row = all.get(i);
            line(
                    widths,
                    column -> row.get(column)
                            + " ".repeat(widths[column] - row.get(column).length()));
            if (i == 0) {
                line(widths, column -> "-".repeat(widths[column]));
            }
        }
        out.println();
    }

    /** Ours to as many decimals as the published figure has, which follows in brackets. */
    static String beside(double ours, String published) {
        return like(ours, published, 0) + " [" + published + "]";
    }

    /** Ours with its Monte Carlo standard error, then the published figure. It has a digit more where the error would otherwise round to nothing. */
    static String beside(Mean ours, String published) {
        int more = ours.error() > 0 && Double.parseDouble(like(ours.error(), published, 0)) == 0 ? 1 : 0;
        return like(ours.value(), published, more) + " ± " + like(ours.error(), published, more) + " [" + published
                + "]";
    }

    private static String like(double value, String published, int more) {
        int decimals = more + (published.contains(".") ? published.length() - published.indexOf('.') - 1 : 0);
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value)
                        .setScale(decimals, RoundingMode.HALF_UP)
                        .toPlainString()
                : "-";
    }

    private void line(int[] widths, IntFunction<String> cell) {
        out.println(IntStream.range(0, widths.length).mapToObj(cell).collect(Collectors.joining(" | ", "| ", " |")));
    }
}

package org.countermatch.report;

import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A drawing, styled by attributes alone so that a saved one looks the same anywhere. */
final class Svg {
    static final int WIDTH = 720;
    static final String INK = "#111";
    static final String BLUE = "#0a5a94";
    /** The mean width of a letter, with some to spare. */
    static final double LETTER = 7;

    private final StringBuilder body = new StringBuilder();
    private final int height;

    Svg(int height) {
        this.height = height;
    }

    /** The anchor is start, middle or end. */
    void text(double x, double y, String anchor, boolean bold, String text) {
        add(
                "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>%s</text>",
                x, y, anchor, bold ? " font-weight=\"bold\"" : "", Page.escape(text));
    }

    void line(double x1, double y1, double x2, double y2, String colour, boolean dashed) {
        add(
                "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"1.3\"%s/>",
                x1, y1, x2, y2, colour, dashed ? " stroke-dasharray=\"4 3\"" : "");
    }

    void box(double x, double y, double width, double tall, String fill) {
        add(
                "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" stroke=\"%s\"/>",
                x, y, width, tall, fill, fill.equals(BLUE) ? BLUE : INK);
    }

    void numberedDot(double x, double y, String colour, int number) {
        add(
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"9\" fill=\"%s\" stroke=\"white\"/>"
                        + "<text x=\"%1$.1f\" y=\"%.1f\" text-anchor=\"middle\" font-size=\"11\" fill=\"white\">%d</text>",
                x, y, colour, y + 4, number);
    }

    /** A line through some points, or the area within them. */
    void through(List<double[]> points, boolean area) {
        String joined = points.stream()
                .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", point[0], point[1]))
                .collect(Collectors.joining(" "));
        add(
                "<polyline points=\"%s\" %s/>",
                joined,
                area
                        ? "fill=\"" + BLUE + "\" fill-opacity=\"0.18\""
                        : "fill=\"none\" stroke=\"" + BLUE + "\" stroke-width=\"2\"");
    }

    /** Breaks a text into lines of about this width. */
    static List<String> wrap(String text, double width) {
        int most = (int) (width / LETTER);
        return Pattern.compile("\\S.{0," + (most - 1) + "}(?=\\s|$)|\\S{" + most + "}")
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .toList();
    }

    String finish(String title) {
        return "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 " + WIDTH + " " + height
                + "\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" fill=\"" + INK
                + "\"><title>" + Page.escape(title) + "</title>\n" + body + "</svg>";
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void add(String element, Object... values) {
        body.append(String.format(Locale.ROOT, element, values)).append('\n');
    }
}

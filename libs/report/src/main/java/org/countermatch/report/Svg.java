package org.countermatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The shapes of a drawing, which {@code drawing.svg} writes out. */
final class Svg {
    static final int WIDTH = 720;
    static final String INK = "#111";
    static final String BLUE = "#0a5a94";
    /** The mean width of a letter, with some to spare. */
    static final double LETTER = 7;

    private final List<Templates.Part> shapes = new ArrayList<>();
    private final int height;

    record Caption(double x, double y, String anchor, boolean bold, String text) implements Templates.Part {}

    record Stroke(double x1, double y1, double x2, double y2, String colour, boolean dashed)
            implements Templates.Part {}

    record Box(double x, double y, double width, double height, String fill, String edge) implements Templates.Part {}

    record Dot(double x, double y, double baseline, String colour, int number) implements Templates.Part {}

    record Specks(List<double[]> points, String colour) implements Templates.Part {}

    record Polyline(List<double[]> points, boolean area) implements Templates.Part {}

    Svg(int height) {
        this.height = height;
    }

    /** The anchor is start, middle or end. */
    void text(double x, double y, String anchor, boolean bold, String text) {
        shapes.add(new Caption(x, y, anchor, bold, text));
    }

    void line(double x1, double y1, double x2, double y2, String colour, boolean dashed) {
        shapes.add(new Stroke(x1, y1, x2, y2, colour, dashed));
    }

    void box(double x, double y, double width, double tall, String fill) {
        shapes.add(new Box(x, y, width, tall, fill, fill.equals(BLUE) ? BLUE : INK));
    }

    void numberedDot(double x, double y, String colour, int number) {
        shapes.add(new Dot(x, y, y + 4, colour, number));
    }

    void specks(List<double[]> points, String colour) {
        shapes.add(new Specks(points, colour));
    }

    /** A line through some points, or the area within them. */
    void through(List<double[]> points, boolean area) {
        shapes.add(new Polyline(points, area));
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
        return Templates.fill(
                        "drawing.svg",
                        Map.of(
                                "title", title, "width", WIDTH, "height", height, "ink", INK, "blue", BLUE, "shapes",
                                shapes))
                .strip();
    }
}

package org.countermatch.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Bare numbers, dates and ids are read straight from their bytes. With a space after them they take the general way, through their text. */
class BareCellsTest {
    private static final Study STUDY = Samples.study("");
    private static final List<String> ODD = List.of(
            "",
            "NA",
            ".",
            "-",
            "-0",
            "+1",
            "1.",
            ".5",
            "-.5",
            "1e3",
            "007",
            " 3",
            "3 ",
            "1.000",
            "1,5",
            "\"2\"",
            "\"a,b\"",
            "\"a\"\"b\"",
            "\"a\nb\"",
            "a\"b",
            "\"a\"b",
            "\"",
            "TRUE",
            "20200131",
            "2020-01-31",
            "2021-02-29",
            "2020-1-3",
            "1234567890123456789",
            "0.1234567890123456",
            "é1",
            "1\u00a0",
            "'=1",
            "a b",
            "x\r",
            "?",
            "1.2.3");

    @Test
    void bothGiveTheSamePeopleErrorsAndWarnings() {
        compare(150, 1);
    }

    @Test
    @Tag("long")
    void bothGiveTheSameOverManyTables() {
        compare(1500, 6);
    }

    /** The first so many tables are long enough to fill several blocks. */
    private static void compare(int trials, int longTables) {
        Random random = new Random(1);
        int accepted = 0;
        for (int trial = 0; trial < trials; trial++) {
            boolean history = trial % 3 == 0;
            long seed = random.nextLong();
            int rows = trial < longTables ? 12_000 : 1 + random.nextInt(6);
            String text = table(new Random(seed), history, rows, "");
            Intake intake = history ? Intake.HISTORY : Intake.SUBJECTS;
            List<Object> plain = outcome(intake, text.getBytes(UTF_8));
            assertThat(plain)
                    .as(text)
                    .isEqualTo(outcome(
                            intake, table(new Random(seed), history, rows, " ").getBytes(UTF_8)));
            accepted += plain.get(0).equals("read") ? 1 : 0;
        }
        assertThat(accepted).isBetween(trials / 3, trials * 13 / 15);
    }

    private static String table(Random random, boolean history, int rows, String padding) {
        String separator = List.of(",", ",", ";", "\t").get(random.nextInt(4));
        String end = random.nextBoolean() ? "\n" : "\r\n";
        boolean dates = random.nextBoolean();
        StringBuilder text =
                new StringBuilder((history ? "id,time,job" : "id,entry,exit,event,town,dose").replace(",", separator));
        for (int row = 0; row < rows; row++) {
            String dose = "" + random.nextInt(-99_999, 99_999) / 100.0;
            List<String> cells = new ArrayList<>(
                    history
                            ? List.of("p" + random.nextInt(1 + rows / 3), time(dates, row), dose)
                            : List.of(
                                    "p" + row,
                                    time(dates, row),
                                    time(dates, row + 9),
                                    "" + random.nextInt(2),
                                    "t" + random.nextInt(3),
                                    dose));
            if (random.nextInt(rows) == 0) {
                cells.set(random.nextInt(cells.size()), ODD.get(random.nextInt(ODD.size())));
            }
            // A space would become part of whatever a quote or a line break makes of the row.
            if (cells.stream().noneMatch(cell -> cell.contains("\"") || cell.contains("\r"))) {
                cells.replaceAll(cell -> cell + padding);
            }
            text.append(end)
                    .append(String.join(separator, cells))
                    .append(random.nextInt(20 * rows) == 0 ? separator + end : "");
        }
        return text + (random.nextBoolean() ? end : "");
    }

    private static String time(boolean date, int day) {
        return date ? LocalDate.ofEpochDay(day).toString() : "" + day;
    }

    private static List<Object> outcome(Intake intake, byte[] bytes) {
        try {
            return List.of("read", intake.read(STUDY, Source.of("t.csv", bytes)));
        } catch (InvalidInputException e) {
            return List.of("refused", e.errors(), e.warnings());
        }
    }
}

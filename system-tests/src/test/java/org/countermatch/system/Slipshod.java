package org.countermatch.system;

import java.time.LocalDate;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A study with a subjects table as registries write them: with placeholders, empty exits or several spellings. */
record Slipshod(String id, String settings, String subjects) {
    private static final String SIMPLE = "design: {type: simple, controls: 2}\nmodels: {main: {formula: x}}\n";
    private static final String NUMBER = "variables: {x: {type: number}}\n";

    /** Survivors have no exit. */
    static final Slipshod OPEN_DATES = new Slipshod(
            "open-dates",
            "timescale: age\n" + NUMBER + SIMPLE,
            rows(
                    "id,birth,entry,exit,event,x",
                    (i, random) -> day(random, 1940, 8000) + ",2005-01-01,"
                            + (i % 4 == 0 ? day(random, 2006, 2000) + ",1," : ",0,") + random.nextInt(5)));

    /** A study in which an age that few have reached ends follow-up. */
    static final Slipshod OPEN_UNTIL =
            new Slipshod("open-until", "followUp: {until: {age: 90}}\n" + OPEN_DATES.settings, OPEN_DATES.subjects);

    static final Slipshod OPEN_NUMBERS = new Slipshod(
            "open-numbers",
            NUMBER + SIMPLE,
            rows(
                    "id,exit,event,x",
                    (i, random) -> (i % 4 == 0 ? 1 + random.nextInt(20) + ",1," : ",0,") + random.nextInt(5)));

    /** 9999-12-31 stands for still registered, and for alive. */
    static final Slipshod YEAR_9999 = new Slipshod(
            "year-9999",
            "timescale: sinceEntry\ncolumns: {eventDate: died}\n" + NUMBER + SIMPLE,
            rows(
                    "id,entry,exit,died,x",
                    (i, random) -> day(random, 2000, 2000) + ","
                            + (i % 3 == 0 ? day(random, 2008, 900) : "9999-12-31") + ","
                            + (i % 4 == 0 ? day(random, 2006, 700) : "9999-12-31") + "," + random.nextInt(5)));

    static final Slipshod YES_AND_YES = new Slipshod(
            "yes-and-yes",
            "variables: {x: {type: number}, smoker: {type: category}}\n"
                    + "design: {type: simple, controls: 2, match: [smoker]}\nmodels: {main: {formula: x}}\n",
            rows(
                    "id,exit,event,x,smoker",
                    (i, random) -> 1 + random.nextInt(20) + (i % 4 == 0 ? ",1," : ",0,") + random.nextInt(5) + ","
                            + (i % 7 == 0 ? "Yes" : i % 7 < 4 ? "yes" : "no")));

    /** Every tenth x is 999. */
    static final Slipshod CODE_999 = new Slipshod(
            "code-999",
            NUMBER + SIMPLE,
            rows(
                    "id,exit,event,x",
                    (i, random) -> 1
                            + random.nextInt(20)
                            + (i % 4 == 0 ? ",1," : ",0,")
                            + (i % 10 == 9 ? 999 : random.nextInt(50))));

    String definition() {
        return "id: " + id + "\nseed: 5\n" + settings;
    }

    /** With 999 as a missing x. */
    Slipshod declared() {
        return new Slipshod(id, settings.replace("x: {type: number", "x: {missing: [999], type: number"), subjects);
    }

    Slipshod with(String table) {
        return new Slipshod(id, settings, table);
    }

    /** The header, and the rows from one person up to another. */
    String part(int from, int to) {
        return subjects.lines().findFirst().orElseThrow() + "\n"
                + subjects.lines().skip(1L + from).limit((long) to - from).collect(Collectors.joining("\n", "", "\n"));
    }

    Api create() {
        return Api.create(id, definition());
    }

    void assertAsOffline(String... options) {
        Offline.assertAsLive(new Api(id), definition(), subjects, options);
    }

    static String day(Random random, int year, int days) {
        return LocalDate.of(year, 1, 1).plusDays(random.nextInt(days)).toString();
    }

    /** Of 160 people, p0 and on. */
    static String rows(String header, BiFunction<Integer, Random, String> rest) {
        Random random = new Random(header.length());
        return IntStream.range(0, 160)
                .mapToObj(i -> "p" + i + "," + rest.apply(i, random) + "\n")
                .collect(Collectors.joining("", header + "\n", ""));
    }
}

package org.countermatch.cohort.slips;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.records.RecordsReader;
import org.jspecify.annotations.Nullable;

/** What one write does, in the user's words, and where that looks like a mistake. */
public final class Changes {
    private static final int FEWEST = 10;
    private static final double MASS = 0.2;
    private static final double NEARLY_ALL = 0.9;
    private static final int FEWEST_NUMBERS = 3;
    private static final double SHIFT = Math.log(3);
    /** Clocks and time zones differ by less than this. */
    private static final int DAYS_OF_GRACE = 1;

    private final Study study;
    private final StoredNumbers stored;
    private final StoredNumbers earlier;
    private final StoredNumbers arriving = new StoredNumbers();
    /** The variables of which enough numbers are stored to hold new ones against. */
    private final List<String> comparable;

    private final long people;
    private final long cases;
    private final double lastDay;
    private final Map<String, Long> counts = new LinkedHashMap<>();
    private final Map<String, Long> corrected = new TreeMap<>();
    private Set<String> assayedAgain = Set.of();
    private long seriesReplaced;
    private long seriesContinued;
    private long future;
    private double furthest;

    /** The stored numbers follow the write. The counts of people and cases are those before it. */
    public Changes(Study study, StoredNumbers stored, long people, long cases, LocalDate today) {
        this.study = study;
        this.stored = stored;
        this.people = people;
        this.cases = cases;
        earlier = new StoredNumbers(new TreeMap<>(stored.variables()), Map.of());
        comparable = earlier.variables().keySet().stream()
                .filter(name -> earlier.of(name).numbers() >= FEWEST)
                .toList();
        lastDay = (double) today.toEpochDay() + DAYS_OF_GRACE;
        Stream.of("retracted", "newCases", "casesWithdrawn", "timesCorrected", "valuesReplaced", "valuesRemoved")
                .forEach(name -> counts.put(name, 0L));
    }

    /** The values of these people are meant to be replaced, and however many they are, that is no slip. */
    public void expectNewValues(Set<String> people) {
        assayedAgain = people;
    }

    /** Takes a person who differs, before and after, each with their row as it was sent. */
    public void add(Person before, Person after, boolean wasCase, boolean isCase) {
        Subject was = before.subject();
        Subject is = after.subject();
        count("retracted", was != null && is == null);
        count("newCases", isCase && !wasCase);
        count("casesWithdrawn", wasCase && !isCase);
        count("timesCorrected", was != null && is != null && !continues(was, is));
        Map<String, Object> values = StoredNumbers.values(after);
        Map<String, Object> former = was == null
                        && before.measurements().isEmpty()
                        && before.histories().isEmpty()
                        && before.exposures().isEmpty()
                ? Map.of()
                : StoredNumbers.values(before);
        former.forEach((name, value) -> {
            // A history that goes on has a new last value, and so has someone whose start-stop rows do.
            boolean column = study.variables().containsKey(name)
                    && !requireNonNull(study.variables().get(name)).changes()
                    && (before.measurements().containsKey(name)
                            || (is != null && is.spells().isEmpty()));
            if (column && !value.equals(values.get(name))) {
                count(values.containsKey(name) ? "valuesReplaced" : "valuesRemoved", true);
                corrected.merge(name, assayedAgain.contains(after.id()) ? 0L : 1L, Long::sum);
            }
        });
        for (String name : comparable) {
            if (values.get(name) instanceof Double value && !value.equals(former.get(name))) {
                arriving.count(name, value, 1);
            }
        }
        if (!former.isEmpty()) {
            stored.add(before, former, -1);
        }
        stored.add(after, values, 1);
        compare(before.histories(), after.histories(), HistoryEntry::time);
        compare(before.exposures(), after.exposures(), ExposurePeriod::start);
        double last = lastDate(after);
        if (last > lastDay && last != lastDate(before)) {
            future++;
            furthest = Math.max(furthest, last);
        }
    }

    /** By name, those of people; the last two are of values. */
    public Map<String, Long> counts() {
        return counts;
    }

    /** The table is one of {@link Intake#tables}. */
    public List<Alarm> alarms(String table, List<String> ignoredColumns) {
        List<Alarm> alarms = new ArrayList<>();
        mass(alarms, counts.getOrDefault("retracted", 0L), people, "people are retracted");
        // The files of a first backfill of records exclude each other's cases.
        if (!table.equals(RecordsReader.TABLE) || labHasBegun()) {
            mass(alarms, counts.getOrDefault("casesWithdrawn", 0L), cases, "cases are withdrawn");
        }
        mass(alarms, counts.getOrDefault("timesCorrected", 0L), people, "people get other times than they had");
        corrected.forEach((name, count) ->
                mass(alarms, count, earlier.of(name).values(), "values of " + name + " are replaced or removed"));
        arriving.variables().forEach((name, sizes) -> {
            StoredNumbers.Sizes known = earlier.of(name);
            double shift = sizes.meanLog() - known.meanLog();
            if (sizes.numbers() >= FEWEST_NUMBERS
                    && Math.abs(shift)
                            > Math.max(SHIFT, known.spread() * (1 + 4 / Math.sqrt((double) sizes.numbers())))) {
                alarms.add(new Alarm(
                        Guard.UNIT_SHIFT,
                        String.format(
                                Locale.ROOT,
                                "The values of %s are about %,.0f times %s than those that are stored. Check their unit.",
                                name,
                                Math.exp(Math.abs(shift)),
                                shift > 0 ? "larger" : "smaller")));
            }
        });
        if (seriesContinued >= FEWEST && seriesContinued >= NEARLY_ALL * seriesReplaced) {
            alarms.add(
                    new Alarm(
                            Guard.PARTIAL_HISTORY,
                            Words.count(seriesContinued, "history begins", "histories begin")
                                    + " after the stored rows end, and would replace them. Send each person's earlier rows too."));
        }
        if (future > 0) {
            alarms.add(new Alarm(
                    Guard.FUTURE_DATE,
                    Words.count(future, "person has", "people have") + " a date in the future, as late as "
                            + new Moment(furthest, true) + "."));
        }
        otherTable(table, ignoredColumns)
                .ifPresent(other -> alarms.add(new Alarm(
                        Guard.WRONG_TABLE,
                        "It was sent as " + table + ", but has the columns of " + other + ", which were ignored.")));
        return alarms;
    }

    /** Whether any measured value was stored before the write. Until then, a control who is redrawn has cost no specimen. */
    public boolean labHasBegun() {
        return study.variables().values().stream()
                .anyMatch(variable ->
                        variable.measured() && earlier.of(variable.name()).values() > 0);
    }

    /** Those that a pull gets beside the others. */
    public Stream<Alarm> removals() {
        return Stream.concat(
                MassRemoval.of(counts.getOrDefault("retracted", 0L), people, "people"),
                MassRemoval.of(counts.getOrDefault("casesWithdrawn", 0L), cases, "cases"));
    }

    /** Those for a panel's table that corrects the values of so many of the people who have any. */
    public static List<Alarm> ofPanel(String panel, long replaced, long measured) {
        List<Alarm> alarms = new ArrayList<>();
        mass(alarms, replaced, measured, "people get other values of " + panel + " than they had");
        return alarms;
    }

    /** Those for moving complete-through, after which so many more of the study's cases wait. */
    public static List<Alarm> ofHorizon(
            @Nullable Moment from,
            @Nullable Moment to,
            long waiting,
            long cases,
            StoredNumbers stored,
            LocalDate today) {
        List<Alarm> alarms = new ArrayList<>();
        double known = from != null ? from.value() : stored.latestExit();
        boolean years = known >= 1800 && known <= today.getYear() + 1;
        if (to != null
                && (to.date()
                        ? to.value() > today.toEpochDay() + DAYS_OF_GRACE
                        : years && to.value() > today.getYear() + 1)) {
            alarms.add(new Alarm(
                    Guard.FUTURE_DATE,
                    "complete-through " + to + " is in the future, so no case would wait for its data."));
        }
        // A backfill ends with a first complete-through, beyond which a few cases are usually known.
        if (to != null && (from == null ? many(waiting, cases) : to.value() < from.value())) {
            alarms.add(new Alarm(
                    Guard.STEP_BACK,
                    "complete-through steps back from " + Objects.toString(from, "all of the data") + " to " + to
                            + ", so " + Words.count(waiting, "case loses its set", "cases lose their sets") + "."));
        }
        return alarms;
    }

    private Optional<String> otherTable(String table, List<String> ignored) {
        // The other tables need columns of their own, which a wrong file lacks.
        if (!table.matches("retractions|unmeasurable")) {
            return Optional.empty();
        }
        Set<String> columns =
                ignored.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
        Map<String, List<String>> marks = new LinkedHashMap<>();
        marks.put("subjects", List.of(study.column(SubjectColumn.EXIT)));
        marks.put("history", List.of("time", "value"));
        marks.put("a worklist with its results", List.of("value"));
        marks.put("exposures", List.of("exposure", "start"));
        marks.put(RecordsReader.TABLE, List.of("date", "code"));
        study.variables().values().stream()
                .filter(variable ->
                        variable.measured() && columns.contains(variable.name().toLowerCase(Locale.ROOT)))
                .findFirst()
                .ifPresent(variable -> marks.put("measurements", List.of(variable.name())));
        return marks.entrySet().stream()
                .filter(mark ->
                        mark.getValue().stream().allMatch(name -> columns.contains(name.toLowerCase(Locale.ROOT))))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private static boolean many(long count, long of) {
        return count >= FEWEST && count >= MASS * of;
    }

    private static void mass(List<Alarm> alarms, long count, long of, String what) {
        if (many(count, of)) {
            alarms.add(new Alarm(Guard.MASS_CHANGE, String.format(Locale.ROOT, "%,d of %,d %s.", count, of, what)));
        }
    }

    /** Counts the histories or exposures that are replaced, and those of them that look like the next rows alone. */
    private <T> void compare(Map<String, List<T>> before, Map<String, List<T>> after, Function<T, Moment> time) {
        before.forEach((name, was) -> {
            List<T> is = after.getOrDefault(name, List.of());
            if (!was.isEmpty() && !is.isEmpty() && !was.equals(is)) {
                seriesReplaced++;
                seriesContinued += time.apply(is.get(0)).value()
                                > time.apply(was.get(was.size() - 1)).value()
                        ? 1
                        : 0;
            }
        });
    }

    private void count(String name, boolean happened) {
        if (happened) {
            counts.merge(name, 1L, Long::sum);
        }
    }

    /** Whether the times are the same, but for follow-up that has gone on or has ended. */
    private static boolean continues(Subject was, Subject is) {
        return (was.birth() == null || was.birth().equals(is.birth()))
                && Objects.equals(was.entry(), is.entry())
                && (was.exit() == null
                        || was.exit().equals(is.exit())
                        || (!was.event()
                                && (is.event()
                                        || is.exit() == null
                                        || is.exit().value() > was.exit().value())));
    }

    private static double lastDate(Person person) {
        Moment some = person.someTime();
        return some == null || !some.date()
                ? Double.NEGATIVE_INFINITY
                : DoubleStream.concat(
                                person.times().mapToDouble(Moment::value),
                                person.records().values().stream()
                                        .mapToDouble(records -> records.date(records.size() - 1)))
                        .max()
                        .orElseThrow();
    }
}

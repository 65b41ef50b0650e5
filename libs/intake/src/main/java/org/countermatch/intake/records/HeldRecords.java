package org.countermatch.intake.records;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.records.CodedRecord;
import org.countermatch.core.records.RecordDoubts;
import org.countermatch.core.records.RecordLists;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.Study;
import org.countermatch.intake.grouping.GroupedRows;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Source;

/** The records of an offline analysis: takes tables one after another, and gives each person's that are left at the end. */
public final class HeldRecords implements RecordSink, Closeable {
    /** A row is held as these numbers. Tables count from 1, and a row that is not kept has its table's number with a minus. */
    private static final int CODING = 0;

    private static final int DATE = 1;
    private static final int END = 2;
    private static final int VALUE = 3;
    private static final int TABLE = 4;
    private static final int WIDTH = 5;
    /** Stands for the table in a deletion. */
    private static final int DELETED = Integer.MIN_VALUE;
    /** Stands for the table in a record that has a key, and so is replaced by no other. */
    private static final int KEYED = Integer.MAX_VALUE;

    private final Study study;
    private final RecordsReader reader;
    private final Ids ids = new Ids();
    private final GroupedRows rows = new GroupedRows(WIDTH);
    private final double[] packed = new double[WIDTH];
    private final Ids keys = new Ids();
    /** By key, its latest row and then its person. A later row may give the key to someone else. */
    private double[] keyed = new double[WIDTH + 1];

    private final MatchedCodes matched;
    private Map<String, String> doubts = Map.of();
    private int tables;
    private long repeats;
    private long idleDeletions;

    public HeldRecords(Study study) {
        this.study = study;
        matched = new MatchedCodes(study.codes());
        reader = new RecordsReader(study, this);
    }

    public Reading read(Source source, RecordsReader.Origin origin, LongConsumer progress) {
        tables++;
        return reader.read(source, origin, progress);
    }

    @Override
    public Ids ids() {
        return ids;
    }

    @Override
    public void accept(RecordRow row) {
        SeenCoding coding = row.coding();
        packed[CODING] = coding == null ? -1 : coding.number();
        packed[DATE] = row.date();
        packed[END] = row.end();
        packed[VALUE] = row.value();
        packed[TABLE] = switch (row.effect()) {
            case PUT -> tables;
            case DELETE -> DELETED;
            case DROP -> -tables;
        };
        String key = row.key();
        if (key == null) {
            hold(row.person());
            return;
        }
        int number = row.effect() == RecordRow.Effect.PUT ? keys.add(key) : keys.find(key);
        int at = number * (WIDTH + 1);
        keyed = at < keyed.length ? keyed : Arrays.copyOf(keyed, 2 * at);
        replace(number < 0 ? 0 : keyed[at + TABLE], packed[TABLE]);
        if (number >= 0) {
            System.arraycopy(packed, 0, keyed, at, WIDTH);
            keyed[at + WIDTH] = row.person();
        }
    }

    /** Gives each person who has any their records, by code list. It follows the last table, and returns the warnings. */
    public List<String> forEachPerson(BiConsumer<String, Map<String, RecordSeries>> action) {
        for (int at = 0; at < keys.size() * (WIDTH + 1); at += WIDTH + 1) {
            if (keyed[at + TABLE] > 0) {
                System.arraycopy(keyed, at, packed, 0, WIDTH);
                packed[TABLE] = KEYED;
                hold((int) keyed[at + WIDTH]);
            }
        }
        keyed = new double[0];
        List<SeenCoding> codings = reader.codings();
        long[] counts = new long[codings.size()];
        long[] withoutEnd = new long[codings.size()];
        long[] withoutValue = new long[codings.size()];
        RecordLists lists = new RecordLists(study);
        try {
            rows.forEachPerson((person, numbers, count) -> {
                List<CodedRecord> records = new ArrayList<>(count);
                for (int at : remaining(numbers, count, codings)) {
                    SeenCoding coding = codings.get((int) numbers[at + CODING]);
                    counts[coding.number()]++;
                    withoutEnd[coding.number()] += Double.isNaN(numbers[at + END]) ? 1 : 0;
                    withoutValue[coding.number()] += Double.isNaN(numbers[at + VALUE]) ? 1 : 0;
                    records.add(new CodedRecord(
                            coding.coding(),
                            coding.lists(),
                            numbers[at + DATE],
                            numbers[at + END],
                            numbers[at + VALUE]));
                }
                if (!records.isEmpty()) {
                    action.accept(ids.get(person), lists.byList(records));
                }
            });
        } catch (IOException e) {
            throw cannotHold();
        }
        codings.forEach(each -> matched.add(each.coding(), counts[each.number()]));
        doubts = RecordDoubts.of(
                study,
                codings.stream()
                        .filter(SeenCoding::kept)
                        .map(each -> new RecordDoubts.Tally(
                                each.coding(),
                                counts[each.number()],
                                withoutEnd[each.number()],
                                withoutValue[each.number()]))
                        .toList());
        return Stream.of(
                        RecordsReader.warnings(repeats, idleDeletions),
                        matched.warnings(),
                        study.codes()
                                .nearMisses(
                                        codings.stream().map(SeenCoding::coding).toList()),
                        lists.warnings())
                .flatMap(List::stream)
                .toList();
    }

    /** What the study has to settle before the records can be used. It follows {@link #forEachPerson}. */
    public List<String> doubts() {
        return doubts.values().stream().distinct().toList();
    }

    /** Complete after {@link #forEachPerson}. */
    public MatchedCodes matched() {
        return matched;
    }

    @Override
    public void close() {
        try {
            rows.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Where those of one person's rows start that no later table has replaced, and no later row has deleted. */
    private List<Integer> remaining(double[] numbers, int count, List<SeenCoding> codings) {
        record Identity(double date, String code) {}
        List<Integer> places = new ArrayList<>(count);
        Map<Identity, List<Integer>> alike = new HashMap<>();
        for (int at = 0; at < count * WIDTH; at += WIDTH) {
            double table = numbers[at + TABLE];
            if (table == KEYED) {
                places.add(at);
                continue;
            }
            List<Integer> held = alike.computeIfAbsent(
                    new Identity(
                            numbers[at + DATE],
                            codings.get((int) numbers[at + CODING]).identity()),
                    absent -> new ArrayList<>(1));
            idleDeletions += table == DELETED && held.isEmpty() ? 1 : 0;
            if (!held.isEmpty() && numbers[held.get(0) + TABLE] != Math.abs(table)) {
                held.clear();
            }
            if (table > 0) {
                held.add(at);
            }
        }
        alike.values().forEach(places::addAll);
        return places;
    }

    private void replace(double earlierTable, double table) {
        repeats += table > 0 && earlierTable == table ? 1 : 0;
        idleDeletions += table == DELETED && earlierTable <= 0 ? 1 : 0;
    }

    private void hold(int person) {
        try {
            rows.add(person, packed);
        } catch (IOException e) {
            throw cannotHold();
        }
    }

    private static InvalidInputException cannotHold() {
        return new InvalidInputException(
                "the records have to be sorted by person, but the temporary folder is full or cannot be written to");
    }
}

package org.countermatch.sources.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Coding;
import org.countermatch.io.Limits;
import org.jspecify.annotations.Nullable;

/** Where a source puts what it reads. It keeps the records that are wanted, and counts whatever the source had to pass over or assume. */
public final class DeliveryWriter {
    private static final int NAMED = 3;
    private static final List<String> OF_RECORDS = List.of(
            "id",
            "date",
            "code",
            "system",
            "end",
            "value",
            "key",
            "otherCodes",
            "concepts",
            "histology",
            "behaviour",
            "deleted");

    private final Request request;
    /** The further columns of the records. */
    private final List<String> others;

    private final DayCounts recordDays = new DayCounts();
    private final List<String> read = new ArrayList<>();
    private final PartWriter subjects;
    private final PartWriter records;
    private final PartWriter retractions;
    private final Map<Coding, Seen> codes = new HashMap<>();
    private final Map<Doubt, Count> doubts = new LinkedHashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private boolean whole = true;
    private boolean fromBirth;
    private boolean ancestry;
    private @Nullable LocalDate completeThrough;
    private @Nullable String place;

    private static final class Seen {
        boolean wanted;
        String name = "";
        long records;
    }

    private static final class Count {
        final List<String> first = new ArrayList<>();
        long all;
    }

    /** Something that may happen to many rows, in words that follow their number. */
    public record Doubt(String one, String many, String what) {}

    DeliveryWriter(Request request) throws IOException {
        this.request = request;
        subjects = new PartWriter(request.name() + " (people)", "id", "birth", "entry", "exit", "sex");
        others = Stream.concat(Coding.QUALIFIERS.stream(), request.filter().columns().stream())
                .toList();
        records = new PartWriter(
                request.name() + " (records)",
                Stream.concat(OF_RECORDS.stream(), others.stream()).toArray(String[]::new));
        retractions = new PartWriter(request.name() + " (retractions)", "id");
    }

    public Request request() {
        return request;
    }

    public boolean wantsPeople() {
        return request.scope() != Request.Scope.RECORDS;
    }

    /** Counts a record of this coding, which has no further columns yet, and says whether to write it. */
    public boolean wants(Coding coding, String name) {
        Seen seen = codes.computeIfAbsent(coding, absent -> {
            Seen first = new Seen();
            first.wanted =
                    request.scope() != Request.Scope.SURVEY && request.filter().wants(coding);
            first.name = name;
            return first;
        });
        seen.records++;
        return seen.wanted;
    }

    /** Gives the codings that have been seen a name, where the function has one. */
    public void name(Function<Coding, @Nullable String> names) {
        codes.forEach((coding, seen) -> seen.name = Objects.requireNonNullElse(names.apply(coding), seen.name));
    }

    public Set<Coding> codings() {
        return codes.keySet();
    }

    /** One period of observation, with no exit if it goes on. */
    public void subject(
            String id, @Nullable LocalDate birth, LocalDate entry, @Nullable LocalDate exit, @Nullable String sex) {
        if (wantsPeople()) {
            subjects.write(id, birth, entry, exit, sex);
        }
    }

    public void retraction(String id) {
        if (wantsPeople()) {
            retractions.write(id);
        }
    }

    /** For a coding that it {@link #wants}. An end before the date is left out, and counted. */
    public void record(
            String key, String id, LocalDate date, Coding coding, @Nullable LocalDate end, @Nullable Double value) {
        boolean backwards = end != null && end.isBefore(date);
        if (backwards) {
            count(
                    new Doubt(
                            "record ends before it starts",
                            "records end before they start",
                            "Such an end was left out."),
                    key);
        }
        recordDays.add(date);
        Stream<@Nullable Object> own = Stream.of(
                id,
                date,
                coding.code(),
                coding.system(),
                backwards ? null : end,
                value,
                shortKey(key),
                coding.otherCodes(),
                coding.concepts(),
                coding.histology(),
                coding.behaviour(),
                null);
        records.write(Stream.concat(own, others.stream().map(name -> cell(coding.column(name))))
                .toArray());
    }

    /** The record of a death, if it is wanted. Returns whether it is. */
    public boolean death(String key, String id, LocalDate date) {
        Coding coding = Coding.of(Coding.DEATH, Coding.DEATH);
        boolean wanted = wants(coding, "");
        if (wanted) {
            record(key, id, date, coding, null, null);
        }
        return wanted;
    }

    public void deletion(String key) {
        @Nullable Object[] cells = new Object[OF_RECORDS.size() + others.size()];
        cells[OF_RECORDS.indexOf("key")] = shortKey(key);
        cells[OF_RECORDS.indexOf("deleted")] = "1";
        records.write(cells);
    }

    /** Says that the source does not tell when observation starts, so that each entry is a birth. */
    public void observesFromBirth() {
        fromBirth = true;
    }

    public void hasAncestry(boolean present) {
        ancestry = present;
    }

    /** Notes a table, with the files that it came in. */
    public void read(String what) {
        read.add(what);
    }

    /** The first few examples are named in the warning. */
    public void count(Doubt doubt, String example) {
        Count count = doubts.computeIfAbsent(doubt, absent -> new Count());
        if (count.all++ < NAMED) {
            count.first.add(example);
        }
    }

    public void warn(String warning) {
        warnings.add(request.name() + ": " + warning);
    }

    public void completeThrough(@Nullable LocalDate day) {
        completeThrough = day;
    }

    /** Where the next reading may start, and whether this one had everything or only changes. */
    public void reached(@Nullable String next, boolean everything) {
        place = next;
        whole = everything;
    }

    Delivery finish() throws IOException {
        doubts.forEach((doubt, count) -> warn(Words.count(count.all, doubt.one(), doubt.many()) + " ("
                + String.join(", ", count.first).replaceAll("\\p{Cc}", "?") + (count.all > NAMED ? ", ..." : "") + "). "
                + doubt.what()));
        request.filter().nearMisses(codes.keySet()).forEach(this::warn);
        return new Delivery(
                subjects.finish(),
                records.finish(),
                retractions.finish(),
                whole,
                completeThrough,
                fromBirth ? new Delivery.UnknownStart(recordDays.earliest(), recordDays.reachedByNearlyAll()) : null,
                place,
                List.copyOf(read),
                ancestry,
                codes.entrySet().stream()
                        .map(each -> new Delivery.Code(each.getKey(), each.getValue().name, each.getValue().records))
                        .sorted(Comparator.comparingLong(Delivery.Code::records)
                                .reversed()
                                .thenComparing(code -> code.coding().toString()))
                        .toList(),
                List.copyOf(warnings));
    }

    void discard() throws IOException {
        for (PartWriter part : List.of(subjects, records, retractions)) {
            part.discard();
        }
    }

    private static String cell(String text) {
        return text.substring(0, Math.min(text.length(), Limits.TEXT_CHARACTERS))
                .replaceAll("\\p{Cc}", " ");
    }

    private static String shortKey(String key) {
        return key.length() <= Limits.TEXT_CHARACTERS
                ? key
                : UUID.nameUUIDFromBytes(key.getBytes(UTF_8)).toString();
    }
}

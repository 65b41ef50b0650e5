package org.countermatch.core.cohort;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * All that a study holds on one id. A history or exposure with an empty list is complete and empty; one with no entry
 * has not been collected.
 *
 * @param subject null for someone who is not enrolled: retracted, or not yet reported
 * @param histories each in order of time
 * @param unmeasurable the reason why a measured variable cannot be had, by variable or under {@link #EVERY_VARIABLE}
 * @param records by code list, those that the study reads; a list with none is absent
 * @param adopted the ids of the controls that another program drew for this person as a case, in order
 */
public record Person(
        String id,
        @Nullable Subject subject,
        Map<String, Object> measurements,
        Map<String, List<HistoryEntry>> histories,
        Map<String, List<ExposurePeriod>> exposures,
        Map<String, String> unmeasurable,
        Map<String, RecordSeries> records,
        List<String> adopted) {
    public static final String EVERY_VARIABLE = "*";

    public Person {
        measurements = NamedValues.immutable(measurements);
        histories = Map.copyOf(histories);
        exposures = Map.copyOf(exposures);
        unmeasurable = Map.copyOf(unmeasurable);
        records = Map.copyOf(records);
        adopted = List.copyOf(adopted);
    }

    public Person(
            String id,
            @Nullable Subject subject,
            Map<String, Object> measurements,
            Map<String, List<HistoryEntry>> histories,
            Map<String, List<ExposurePeriod>> exposures,
            Map<String, String> unmeasurable) {
        this(id, subject, measurements, histories, exposures, unmeasurable, Map.of(), List.of());
    }

    /** Someone of whom nothing is known yet. */
    public static Person unknown(String id) {
        return new Person(id, null, Map.of(), Map.of(), Map.of(), Map.of());
    }

    public boolean hasEvent() {
        return subject != null && subject.event();
    }

    /** Whether the costly work for a measured variable has been done. */
    public boolean collected(Variable variable) {
        return variable.asColumn().isPresent() ? measurements.containsKey(variable.name()) : variable.collected(data());
    }

    /** What variables read of this person. With spells, the columns are those of the last. */
    public PersonData data() {
        Map<String, Object> values = subject == null ? Map.of() : subject.values();
        return new PersonData() {
            @Override
            public @Nullable Object cell(Variable.Fixed variable) {
                return (variable.measured() ? measurements : values).get(variable.name());
            }

            @Override
            public @Nullable HistorySeries history(String name) {
                List<HistoryEntry> entries = histories.get(name);
                return entries == null ? null : SeriesLists.history(entries);
            }

            @Override
            public @Nullable ExposureSeries exposure(String name) {
                List<ExposurePeriod> periods = exposures.get(name);
                return periods == null ? null : SeriesLists.exposure(periods);
            }

            @Override
            public RecordSeries records(String list) {
                return records.getOrDefault(list, RecordSeries.EMPTY);
            }

            @Override
            public double birth() {
                return subject == null || subject.birth() == null
                        ? Double.NaN
                        : subject.birth().value();
            }

            @Override
            public boolean dates() {
                Moment time = someTime();
                return time != null && time.date();
            }

            @Override
            public double entry() {
                return subject == null || subject.entry() == null
                        ? Double.NaN
                        : subject.entry().value();
            }
        };
    }

    public boolean canMeasure(Variable variable) {
        return !unmeasurable.containsKey(EVERY_VARIABLE) && !unmeasurable.containsKey(variable.name());
    }

    /** Every time on record, which have to be all dates or all numbers across a study. */
    public Stream<Moment> times() {
        return Stream.of(
                        subject == null
                                ? Stream.<Moment>empty()
                                : Stream.of(subject.birth(), subject.entry(), subject.exit()),
                        subject == null
                                ? Stream.<Moment>empty()
                                : subject.spells().stream().flatMap(spell -> Stream.of(spell.entry(), spell.exit())),
                        histories.values().stream().flatMap(List::stream).map(HistoryEntry::time),
                        exposures.values().stream().flatMap(List::stream).map(ExposurePeriod::start),
                        records.values().stream().map(series -> new Moment(series.first(), true)))
                .flatMap(times -> times)
                .filter(Objects::nonNull);
    }

    /** The first of {@link #times}; null if there is none. */
    public @Nullable Moment someTime() {
        if (subject != null && subject.someTime() != null) {
            return subject.someTime();
        }
        return histories.isEmpty() && exposures.isEmpty() && records.isEmpty()
                ? null
                : times().findFirst().orElse(null);
    }

    public Person withRecords(Map<String, RecordSeries> value) {
        return new Person(id, subject, measurements, histories, exposures, unmeasurable, value, adopted);
    }

    public Person withAdopted(List<String> value) {
        return new Person(id, subject, measurements, histories, exposures, unmeasurable, records, value);
    }

    public Person withSubject(@Nullable Subject value) {
        return Objects.equals(value, subject)
                ? this
                : new Person(id, value, measurements, histories, exposures, unmeasurable, records, adopted);
    }

    Person withMeasurements(Map<String, Object> value) {
        return new Person(id, subject, value, histories, exposures, unmeasurable, records, adopted);
    }

    Person withHistories(Map<String, List<HistoryEntry>> value) {
        return new Person(id, subject, measurements, value, exposures, unmeasurable, records, adopted);
    }

    Person withExposures(Map<String, List<ExposurePeriod>> value) {
        return new Person(id, subject, measurements, histories, value, unmeasurable, records, adopted);
    }

    Person withUnmeasurable(Map<String, String> value) {
        return new Person(id, subject, measurements, histories, exposures, value, records, adopted);
    }
}

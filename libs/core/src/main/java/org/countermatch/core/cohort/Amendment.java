package org.countermatch.core.cohort;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.countermatch.core.Moment;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** One report about one person. Each sets a part of the record outright, so applying it twice changes nothing. */
public sealed interface Amendment {
    String id();

    /** The part of the record that it sets. A source's versions are compared part by part. */
    String part();

    Person applyTo(Person person);

    /** One of its times, if it has any. A study's times are all dates or all numbers. */
    default Optional<Moment> someTime() {
        return Optional.ofNullable(applyTo(Person.unknown(id())).someTime());
    }

    default boolean enrols() {
        return false;
    }

    /** Whether it tells of the costly work, which nobody does for a stranger. */
    default boolean isResult() {
        return false;
    }

    /** All that one table says of a person. It sets each part that it has, and keeps the rest. */
    record TableRows(Person said) implements Amendment {
        @Override
        public String id() {
            return said.id();
        }

        @Override
        public String part() {
            return "all";
        }

        @Override
        public Person applyTo(Person person) {
            return new Person(
                    person.id(),
                    enrols() ? said.subject() : person.subject(),
                    merged(person.measurements(), said.measurements()),
                    merged(person.histories(), said.histories()),
                    merged(person.exposures(), said.exposures()),
                    merged(person.unmeasurable(), said.unmeasurable()),
                    person.records(),
                    said.adopted().isEmpty() ? person.adopted() : said.adopted());
        }

        @Override
        public Optional<Moment> someTime() {
            return Optional.ofNullable(said.someTime());
        }

        @Override
        public boolean enrols() {
            return said.subject() != null;
        }

        @Override
        public boolean isResult() {
            return !said.measurements().isEmpty() || !said.unmeasurable().isEmpty();
        }

        private static <V> Map<String, V> merged(Map<String, V> stored, Map<String, V> sent) {
            if (stored.isEmpty() || sent.isEmpty()) {
                return sent.isEmpty() ? stored : sent;
            }
            Map<String, V> both = new HashMap<>(stored);
            both.putAll(sent);
            return both;
        }
    }

    /** Enrols a person, or replaces their row. */
    record Enrolment(String id, Subject subject) implements Amendment {
        @Override
        public String part() {
            return "subject";
        }

        @Override
        public Person applyTo(Person person) {
            return person.withSubject(subject);
        }

        @Override
        public boolean enrols() {
            return true;
        }

        @Override
        public Optional<Moment> someTime() {
            return Optional.ofNullable(subject.someTime());
        }
    }

    /** Takes a person out of the cohort. What was collected for them is kept, in case they come back. */
    record Retraction(String id) implements Amendment {
        @Override
        public String part() {
            return "subject";
        }

        @Override
        public Person applyTo(Person person) {
            return person.withSubject(null);
        }
    }

    /** Replaces all that was sent about a person, apart from their coded records. */
    record Restoration(Person person) implements Amendment {
        @Override
        public String id() {
            return person.id();
        }

        @Override
        public String part() {
            return "all";
        }

        @Override
        public Person applyTo(Person current) {
            return person.withRecords(current.records());
        }
    }

    /** Records a measured value, or withdraws it with null. */
    record Measurement(String id, String variable, @Nullable Object value) implements Amendment {
        @Override
        public String part() {
            return "measurement:" + variable;
        }

        @Override
        public Person applyTo(Person person) {
            return person.withMeasurements(with(person.measurements(), variable, value));
        }

        @Override
        public boolean isResult() {
            return true;
        }

        @Override
        public Optional<Moment> someTime() {
            return Optional.empty();
        }
    }

    /** Replaces the whole of one history. */
    record HistoryReport(String id, String variable, List<HistoryEntry> entries) implements Amendment {
        public HistoryReport {
            entries = entries.stream()
                    .sorted(Comparator.comparingDouble(entry -> entry.time().value()))
                    .toList();
        }

        @Override
        public String part() {
            return "history:" + variable;
        }

        @Override
        public Person applyTo(Person person) {
            return person.withHistories(with(person.histories(), variable, entries));
        }
    }

    /** Replaces all the periods of one exposure. */
    record ExposureReport(String id, String exposure, List<ExposurePeriod> periods) implements Amendment {
        /** Sorts the periods, so that row order cannot reach the last bit of their sum. */
        public ExposureReport {
            periods = periods.stream()
                    .sorted(Comparator.<ExposurePeriod>comparingDouble(
                                    period -> period.start().value())
                            .thenComparing(
                                    ExposurePeriod::end,
                                    Comparator.nullsLast(Comparator.comparingDouble(Moment::value)))
                            .thenComparing(ExposurePeriod::intensity, Comparator.nullsLast(Comparator.naturalOrder())))
                    .toList();
        }

        @Override
        public String part() {
            return "exposure:" + exposure;
        }

        @Override
        public Person applyTo(Person person) {
            return person.withExposures(with(person.exposures(), exposure, periods));
        }
    }

    /** Replaces all of a person's coded records, by code list. */
    record RecordsReport(String id, Map<String, RecordSeries> records) implements Amendment {
        @Override
        public String part() {
            return "records";
        }

        @Override
        public Person applyTo(Person person) {
            return person.withRecords(records);
        }
    }

    /** Marks a variable, or {@link Person#EVERY_VARIABLE}, as impossible to measure. A null reason lifts the mark. */
    record Unmeasurable(
            String id, String variable, @Nullable String reason) implements Amendment {
        @Override
        public String part() {
            return "unmeasurable:" + variable;
        }

        @Override
        public Person applyTo(Person person) {
            return person.withUnmeasurable(with(person.unmeasurable(), variable, reason));
        }

        @Override
        public boolean isResult() {
            return true;
        }
    }

    private static <V> Map<String, V> with(Map<String, V> map, String key, @Nullable V value) {
        if (map.isEmpty()) {
            return value == null ? map : Map.of(key, value);
        }
        Map<String, V> copy = new HashMap<>(map);
        if (value == null) {
            copy.remove(key);
        } else {
            copy.put(key, value);
        }
        return copy;
    }
}

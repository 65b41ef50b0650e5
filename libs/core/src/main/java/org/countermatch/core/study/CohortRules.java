package org.countermatch.core.study;

import java.util.List;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Supply;
import org.jspecify.annotations.Nullable;

/**
 * A study's {@code followUp}: who of the observed people is followed, from when, until when, and who is a case.
 *
 * @param afterDays how long after the first record of {@code from.first} entry is, at the earliest
 * @param longestDays how long after entry exit is, at the latest
 * @param exclude the code lists that leave out anyone with a record on or before entry
 * @param outcome null: the subjects table says who is a case
 */
public record CohortRules(
        int washoutDays,
        int afterDays,
        Limit from,
        Limit until,
        @Nullable Integer longestDays,
        @Nullable Stopping stopping,
        List<String> exclude,
        @Nullable String outcome) {
    private static final int OLDEST = 150;
    private static final int MOST_DAYS = OLDEST * 366;

    /**
     * What starts follow-up, or what ends it.
     *
     * @param first code lists, whose first record counts
     */
    public record Limit(
            List<String> first,
            @Nullable Integer age,
            @Nullable Moment date) {
        static Limit read(Section section, CodeLists codes) {
            Moment date = section.has("date") ? section.moment("date") : null;
            if (date != null && !date.date()) {
                throw section.error("date", "must be a date such as 2020-01-31");
            }
            return new Limit(
                    lists(section, "first", codes),
                    section.has("age") ? section.integer("age", 0, OLDEST) : null,
                    date);
        }

        boolean isEmpty() {
            return first.isEmpty() && age == null && date == null;
        }
    }

    /** Follow-up ends with the unbroken cover that a list's first record starts. */
    public record Stopping(String codes, Supply supply) {}

    private record Start(int washoutDays, int afterDays, Limit limit) {
        static Start read(Section section, CodeLists codes) {
            Start start =
                    new Start(days(section, "washoutDays"), days(section, "afterDays"), Limit.read(section, codes));
            if (start.afterDays > 0 && start.limit.first().isEmpty()) {
                throw section.error(
                        "afterDays",
                        "counts from a first record, so it needs \"first\"; for days of observation, use washoutDays");
            }
            return start;
        }

        private static int days(Section section, String key) {
            return section.has(key) ? section.integer(key, 0, MOST_DAYS) : 0;
        }
    }

    private record End(
            Limit limit, @Nullable Integer days, @Nullable Stopping stopping) {
        static End read(Section section, CodeLists codes) {
            return new End(
                    Limit.read(section, codes),
                    section.has("days") ? section.integer("days", 1, MOST_DAYS) : null,
                    section.has("stopping")
                            ? section.section(
                                    "stopping",
                                    inner -> new Stopping(
                                            codes.declared(inner, "codes", inner.text("codes")), Supply.read(inner)))
                            : null);
        }
    }

    static CohortRules read(Section section, CodeLists codes) {
        Start from = section.section("from", inner -> Start.read(inner, codes));
        End until = section.section("until", inner -> End.read(inner, codes));
        Limit start = from.limit();
        Limit end = until.limit();
        if ((start.age() != null && end.age() != null && end.age() <= start.age())
                || (start.date() != null
                        && end.date() != null
                        && end.date().value() <= start.date().value())) {
            throw section.error("until", "is not after followUp.from, so nobody would be followed");
        }
        CohortRules rules = new CohortRules(
                from.washoutDays(),
                from.afterDays(),
                start,
                end,
                until.days(),
                until.stopping(),
                lists(section, "exclude", codes),
                section.has("outcome") ? codes.declared(section, "outcome", section.text("outcome")) : null);
        if (rules.washoutDays == 0
                && start.isEmpty()
                && end.isEmpty()
                && until.days() == null
                && rules.lists().isEmpty()) {
            throw section.error("outcome", "is required where followUp has no other rule");
        }
        return rules;
    }

    /** Every code list that a rule reads. */
    public List<String> lists() {
        return Stream.of(
                        from.first(),
                        until.first(),
                        exclude,
                        Stream.ofNullable(stopping).map(Stopping::codes).toList(),
                        Stream.ofNullable(outcome).toList())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    private static List<String> lists(Section section, String key, CodeLists codes) {
        return section.distinctTexts(key).stream()
                .map(name -> codes.declared(section, key, name))
                .toList();
    }
}

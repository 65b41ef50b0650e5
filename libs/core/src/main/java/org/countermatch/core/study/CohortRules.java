package org.countermatch.core.study;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/**
 * A study's {@code followUp}: who of the observed people is followed, from when, until when, and who is a case.
 *
 * @param exclude the code lists that leave out anyone with a record on or before entry
 * @param outcome null: the subjects table says who is a case
 */
public record CohortRules(
        int washoutDays,
        Limit from,
        Limit until,
        List<String> exclude,
        @Nullable String outcome) {
    private static final int OLDEST = 150;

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

    static CohortRules read(Section section, CodeLists codes) {
        Map.Entry<Integer, Limit> from = section.section(
                "from",
                inner -> Map.entry(
                        inner.has("washoutDays") ? inner.integer("washoutDays", 0, OLDEST * 366) : 0,
                        Limit.read(inner, codes)));
        Limit start = from.getValue();
        Limit end = section.section("until", inner -> Limit.read(inner, codes));
        if ((start.age() != null && end.age() != null && end.age() <= start.age())
                || (start.date() != null
                        && end.date() != null
                        && end.date().value() <= start.date().value())) {
            throw section.error("until", "is not after followUp.from, so nobody would be followed");
        }
        CohortRules rules = new CohortRules(
                from.getKey(),
                start,
                end,
                lists(section, "exclude", codes),
                section.has("outcome") ? codes.declared(section, "outcome", section.text("outcome")) : null);
        if (rules.washoutDays == 0
                && start.isEmpty()
                && end.isEmpty()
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

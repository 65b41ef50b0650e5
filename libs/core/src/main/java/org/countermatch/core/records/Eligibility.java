package org.countermatch.core.records;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.variable.PersonData;
import org.jspecify.annotations.Nullable;

/**
 * What a study's rules make of one observed person.
 *
 * @param followed null for someone who is left out
 * @param removedBy the first of the {@link Flow}'s steps that leaves them out, if one does
 * @param lateOutcome whether they would be a case, had their observation gone on a little longer
 */
public record Eligibility(
        @Nullable Subject followed, @Nullable String removedBy, boolean lateOutcome) {
    static final int JUST_AFTER_DAYS = 30;

    private static final double NEVER = Double.POSITIVE_INFINITY;
    /** Before any date, and yet a number that JSON can carry. */
    private static final double LONG_AGO = -1e6;

    public static Eligibility of(CohortRules rules, Subject observed, PersonData person) {
        ObservedTime observation = new ObservedTime(observed);
        double earliest = Math.max(
                time(observed.birth(), -NEVER),
                Math.max(
                        birthday(observed, rules.from(), -NEVER),
                        time(rules.from().date(), -NEVER)));
        double seen = time(
                observed.spells().isEmpty()
                        ? observed.entry()
                        : observed.spells().get(observed.spells().size() - 1).entry(),
                LONG_AGO);
        if (!rules.from().first().isEmpty()) {
            double start = first(rules.from().first(), person);
            if (start == NEVER || !observation.precedes(start, rules.washoutDays())) {
                return removed(start == NEVER ? Flow.NO_FIRST_RECORD : Flow.NOT_NEW);
            }
            earliest = Math.max(earliest, start + rules.afterDays());
            seen = Math.max(seen, start);
        }
        double entry = observation.readyFrom(earliest, rules.washoutDays());
        double outcome = rules.outcome() == null
                ? NEVER
                : person.records(rules.outcome()).first();
        if (outcome <= entry) {
            return removed(Flow.EARLIER_OUTCOME);
        }
        for (String list : rules.exclude()) {
            if (person.records(list).first() <= entry) {
                return removed(Flow.excludedBy(list));
            }
        }
        double recorded = Math.min(outcome, first(rules.until().first(), person));
        double ended = Math.min(time(observed.exit(), NEVER), recorded);
        double limit = limit(rules, observed, person, entry);
        double exit = Math.min(ended, limit);
        double event = observed.event() && rules.outcome() == null ? time(observed.exit(), NEVER) : outcome;
        Subject followed = exit > entry ? within(observed, entry, exit, event) : null;
        if (followed == null) {
            return removed(Flow.NO_FOLLOW_UP);
        }
        followed = followed.withOutcome(observed.outcome());
        boolean mayOutrunData = ended == NEVER && (exit != NEVER || entry > seen);
        boolean late = outcome != NEVER
                && !followed.event()
                && outcome <= Math.min(recorded, limit)
                && outcome - time(followed.exit(), NEVER) <= JUST_AFTER_DAYS;
        return new Eligibility(mayOutrunData ? followed.lastSeen(seen) : followed, null, late);
    }

    /** The earliest end that is known in advance, and so may lie beyond the data. */
    private static double limit(CohortRules rules, Subject observed, PersonData person, double entry) {
        CohortRules.Stopping stopping = rules.stopping();
        Integer days = rules.longestDays();
        return Math.min(
                Math.min(
                        birthday(observed, rules.until(), NEVER),
                        time(rules.until().date(), NEVER)),
                Math.min(
                        days == null ? NEVER : entry + days,
                        stopping == null ? NEVER : stopping.supply().firstStop(person.records(stopping.codes()))));
    }

    private static Eligibility removed(String step) {
        return new Eligibility(null, step, false);
    }

    /** What is observed between two times. An event in a gap ends follow-up, but makes no case. */
    private static @Nullable Subject within(Subject observed, double entry, double exit, double event) {
        if (observed.spells().isEmpty()) {
            return new Subject(
                    observed.birth(), date(entry), date(exit), event == exit && event != NEVER, observed.values());
        }
        List<Spell> spells = new ArrayList<>();
        double last = NEVER;
        for (Spell spell : observed.spells()) {
            double from = Math.max(entry, spell.entry().value());
            double to = Math.min(exit, time(spell.exit(), NEVER));
            if (from < to) {
                spells.add(new Spell(new Moment(from, true), date(to), spell.values()));
                last = to;
            }
        }
        return spells.isEmpty() ? null : Subject.of(observed.birth(), spells, event == last && event != NEVER);
    }

    private static double first(List<String> lists, PersonData person) {
        double first = NEVER;
        for (String list : lists) {
            first = Math.min(first, person.records(list).first());
        }
        return first;
    }

    /** That of someone born on 29 February is the 28th in other years. */
    private static double birthday(Subject observed, CohortRules.Limit limit, double otherwise) {
        return limit.age() == null
                ? otherwise
                : (double) Objects.requireNonNull(observed.birth(), "an age limit needs a birth")
                        .toDate()
                        .plusYears(limit.age())
                        .toEpochDay();
    }

    private static double time(@Nullable Moment time, double otherwise) {
        return time == null ? otherwise : time.value();
    }

    private static @Nullable Moment date(double days) {
        return Double.isInfinite(days) ? null : new Moment(days, true);
    }
}

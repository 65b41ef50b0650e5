package org.countermatch.core.sampling.procedure;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.Lottery;
import org.countermatch.core.sampling.pool.Priorities;
import org.jspecify.annotations.Nullable;

/**
 * The people whom one set is drawn from. Cases who were not sampled are no part of it, nor is anyone whose stratum would
 * have to be asked for and cannot be.
 */
public final class StudyBase {
    final List<Candidate> cases;
    final List<Candidate> controls;

    private final Function<Candidate, @Nullable String> strata;
    private final Priorities.Order order;
    private final Priorities.Order trials;

    public StudyBase(
            List<Candidate> cases,
            List<Candidate> controls,
            Function<Candidate, @Nullable String> strata,
            Priorities priorities,
            String set) {
        this.cases = cases;
        this.controls = controls;
        this.strata = strata;
        order = priorities.order(set);
        trials = priorities.trials(set);
    }

    int size() {
        return cases.size() + controls.size();
    }

    Stream<Candidate> everyone() {
        return Stream.concat(cases.stream(), controls.stream());
    }

    /** Null while it is still to be asked for. */
    @Nullable
    String stratum(Candidate person) {
        return strata.apply(person);
    }

    /** How many of these people are known to be in each stratum. */
    Map<String, Integer> count(Stream<Candidate> people) {
        Map<String, Integer> counts = new TreeMap<>();
        people.map(this::stratum).filter(Objects::nonNull).forEach(stratum -> counts.merge(stratum, 1, Integer::sum));
        return counts;
    }

    /** A simple random sample, in order of priority. A larger one starts with the same people. */
    List<Candidate> lowest(Stream<Candidate> people, long size) {
        Lottery lottery = new Lottery(order, (int) Math.min(size, size()));
        Map<String, Candidate> offered = new HashMap<>();
        people.filter(person -> order.priority(person.hash) <= lottery.bar()).forEach(person -> {
            offered.put(person.id(), person);
            lottery.offer(person);
        });
        return lottery.winners().stream()
                .map(id -> requireNonNull(offered.get(id)))
                .toList();
    }

    /** A Bernoulli trial that is independent of the priorities. */
    boolean passes(Candidate person, double probability) {
        return trials.passes(person.hash, probability);
    }
}

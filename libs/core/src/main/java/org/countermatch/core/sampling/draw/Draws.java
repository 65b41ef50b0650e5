package org.countermatch.core.sampling.draw;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Index;
import org.countermatch.core.Parallel;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.sampling.pool.CaliperSearch;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.ChangingPools;
import org.countermatch.core.sampling.pool.Pool;
import org.countermatch.core.sampling.pool.PoolSearch;
import org.countermatch.core.sampling.pool.QuantileSearch;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.sampling.pool.StratumSearch;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.jspecify.annotations.Nullable;

/** The draws of a study's sets, by id and by time. */
public final class Draws {
    private record Wanted(String set, Candidate anchor, RiskSet riskSet) {}

    private final Map<String, Draw> draws = new HashMap<>();
    private final NavigableMap<Double, Set<String>> byTime = new TreeMap<>();
    private final Index<Double> drawsByTime = new Index<>(byTime);
    private boolean timesListed;

    public static boolean areByCase(Design design) {
        return !design.grouped() && !design.twoStage();
    }

    public Set<String> ids() {
        return draws.keySet();
    }

    public @Nullable Draw get(String set) {
        return draws.get(set);
    }

    /** Whether a set's risk set is no longer the one that it was drawn from. */
    public boolean moved(String set, Study study, Roster roster) {
        Wanted wanted = wanted(set, study, roster);
        Draw draw = draws.get(set);
        return !Objects.equals(wanted == null ? null : wanted.riskSet(), draw == null ? null : draw.riskSet());
    }

    /** Tells each draw in whose time someone was or is followed of the change to them. */
    public void follow(@Nullable Candidate before, @Nullable Candidate after, Set<String> stale, Set<String> adjusted) {
        if (!timesListed) {
            timesListed = true;
            draws.forEach((id, draw) -> drawsByTime.link(draw.riskSet().time(), id));
        }
        List<FollowUp> both = Stream.of(before, after)
                .filter(Objects::nonNull)
                .map(each -> each.followUp)
                .toList();
        double from = both.stream().mapToDouble(FollowUp::entry).min().orElseThrow();
        double to = both.stream().mapToDouble(FollowUp::exit).max().orElseThrow();
        for (Set<String> sets :
                byTime.subMap(from, false, Math.max(from, to), true).values()) {
            for (String id : sets) {
                if (!stale.contains(id)) {
                    switch (requireNonNull(draws.get(id)).follow(before, after)) {
                        case STALE -> stale.add(id);
                        case ADJUSTED -> adjusted.add(id);
                        case NONE -> {}
                    }
                }
            }
        }
    }

    /** Draws these sets from scratch. Returns the draws that it replaced; null for a set that had none. */
    public Map<String, @Nullable Draw> redraw(Collection<String> stale, Study study, Roster roster) {
        Map<String, @Nullable Draw> replaced = new HashMap<>();
        List<Wanted> wanted = new ArrayList<>();
        for (String id : stale) {
            Draw old = draws.remove(id);
            replaced.put(id, old);
            if (old != null) {
                drawsByTime.unlink(old.riskSet().time(), id);
            }
            Wanted one = wanted(id, study, roster);
            if (one != null) {
                wanted.add(one);
            }
        }
        wanted.sort(Comparator.comparingDouble(each -> each.riskSet().time()));
        for (Map.Entry<String, Draw> fresh : draw(wanted, study, roster)) {
            draws.put(fresh.getKey(), fresh.getValue());
            if (timesListed) {
                drawsByTime.link(fresh.getValue().riskSet().time(), fresh.getKey());
            }
        }
        return replaced;
    }

    private static List<Map.Entry<String, Draw>> draw(List<Wanted> wanted, Study study, Roster roster) {
        if (roster.subcohort != null) {
            return each(wanted, set -> new PersonDraw(set.set(), set.riskSet(), roster.stratifier));
        }
        if (!areByCase(study.design())) {
            return each(wanted, set -> new BaseDraw(set.set(), set.anchor(), set.riskSet(), study, roster));
        }
        if (roster.stratifier.relative()
                && !(roster.pools.settleMatching() && study.design().calipers().isEmpty())) {
            return each(
                    wanted,
                    set -> new CaseDraw(
                            set.anchor(),
                            set.riskSet(),
                            roster,
                            roster.stratifier.within(
                                    () -> roster.eligible(set.riskSet()),
                                    set.riskSet().time()),
                            null));
        }
        List<Map.Entry<List<Object>, List<Wanted>>> groups = List.copyOf(wanted.stream()
                .collect(Collectors.groupingBy(set -> roster.pools.key(set.riskSet())))
                .entrySet());
        return Parallel.map(groups, group -> {
                    Map<String, Pool> fixed = roster.pools.withKey(group.getKey());
                    return roster.stratifier.relative()
                            ? byQuantiles(group.getValue(), fixed, study, roster)
                            : roster.pools.areStrata()
                                    ? fromPools(group.getValue(), fixed, roster)
                                    : fromChanging(group.getValue(), fixed, study, roster);
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** Such people are filed by their matching values alone, so there is one pool. */
    private static List<Map.Entry<String, Draw>> byQuantiles(
            List<Wanted> wanted, Map<String, Pool> fixed, Study study, Roster roster) {
        Pool pool = fixed.values().iterator().next();
        IntFunction<FollowUp> people = QuantileSearch.peopleOf(pool, roster);
        List<List<Wanted>> neighbours = new ArrayList<>();
        for (List<Wanted> block : wanted.stream()
                .collect(Collectors.groupingBy(set -> set.riskSet().block()))
                .values()) {
            for (int from = 0; from < block.size(); from += QuantileSearch.SETS_AT_ONCE) {
                neighbours.add(block.subList(from, Math.min(block.size(), from + QuantileSearch.SETS_AT_ONCE)));
            }
        }
        return Parallel.map(neighbours, sets -> {
                    QuantileSearch search = new QuantileSearch(
                            pool,
                            people,
                            riskSets(sets),
                            requireNonNull(study.design().scheme().by()),
                            roster);
                    return sets.stream()
                            .map(set -> {
                                QuantileSearch.Divided divided = search.divide(set.riskSet());
                                return Map.<String, Draw>entry(
                                        set.set(),
                                        new CaseDraw(
                                                set.anchor(),
                                                set.riskSet(),
                                                roster,
                                                divided.stratifier(),
                                                divided.strata()));
                            })
                            .toList();
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private static List<Map.Entry<String, Draw>> fromChanging(
            List<Wanted> wanted, Map<String, Pool> fixed, Study study, Roster roster) {
        ChangingPools pools = new ChangingPools(
                fixed.values(), riskSets(wanted), study.design().variables(), roster);
        List<Map.Entry<String, Draw>> drawn = new ArrayList<>();
        wanted.stream()
                .collect(Collectors.groupingBy(set -> set.riskSet().matched()))
                .forEach((matched, sets) -> drawn.addAll(fromPools(sets, pools.matching(matched), roster)));
        return drawn;
    }

    private static List<Map.Entry<String, Draw>> fromPools(
            List<Wanted> wanted, Map<String, Pool> strata, Roster roster) {
        List<RiskSet> riskSets = riskSets(wanted);
        Map<String, StratumSearch> searches = new HashMap<>();
        Parallel.map(
                        strata.entrySet().stream()
                                .filter(stratum -> stratum.getValue().size > 0)
                                .toList(),
                        stratum -> Map.entry(
                                stratum.getKey(),
                                riskSets.get(0).near().isEmpty()
                                        ? new PoolSearch(stratum.getValue(), riskSets, roster)
                                        : new CaliperSearch(stratum.getValue(), riskSets, roster)))
                .forEach(search -> searches.put(search.getKey(), search.getValue()));
        List<CaseDraw> drawn = Parallel.map(
                wanted, set -> new CaseDraw(set.anchor(), set.riskSet(), roster, roster.stratifier, searches));
        drawn.stream()
                .flatMap(draw -> draw.reversed().stream())
                .collect(Collectors.groupingBy(reverse -> reverse.stratum))
                .forEach(
                        (stratum, reversed) -> ((CaliperSearch) requireNonNull(searches.get(stratum))).count(reversed));
        return IntStream.range(0, drawn.size())
                .mapToObj(i -> Map.<String, Draw>entry(wanted.get(i).set(), drawn.get(i)))
                .toList();
    }

    private static List<Map.Entry<String, Draw>> each(List<Wanted> wanted, Function<Wanted, Draw> draw) {
        return Parallel.map(wanted, set -> Map.entry(set.set(), draw.apply(set)));
    }

    private static List<RiskSet> riskSets(List<Wanted> wanted) {
        return wanted.stream().map(Wanted::riskSet).toList();
    }

    /** Any of the set's cases who is not waiting serves as its anchor, since they all have the same risk set. Null if there is none. */
    private static @Nullable Wanted wanted(String set, Study study, Roster roster) {
        for (String id : study.design().wholeCohort() ? Set.<String>of() : roster.anchors(set)) {
            Candidate anchor = requireNonNull(roster.candidate(id));
            if (roster.subcohort != null) {
                boolean isCase = anchor.followUp.failed() && !roster.waits(anchor.followUp);
                return isCase || roster.subcohort.has(anchor)
                        ? new Wanted(set, anchor, isCase ? PersonDraw.OF_CASE : PersonDraw.OF_NON_CASE)
                        : null;
            }
            if (!roster.waits(anchor.followUp)) {
                return new Wanted(set, anchor, RiskSet.of(anchor, study, roster.horizon()));
            }
        }
        return null;
    }
}

package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.FullCohort;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A study's sample. The sets are a function of the study and the current data, whatever updates led there. An update
 * visits only the sets in which a changed person was or is at risk, and draws one again only when its case changed or a
 * control has to be replaced.
 *
 * <p>Not thread-safe. After an exception it is in no defined state, and has to be built again.
 */
public final class Sampler {
    /** Once this share of the cohort has changed, scanning for every set is quicker than following each person. */
    private static final double REDRAW_SHARE = 0.1;

    private final Map<String, Draw> draws = new HashMap<>();
    private final NavigableMap<Double, Set<String>> casesByTime = new TreeMap<>();
    private final Map<String, SampledSet> sets = new HashMap<>();
    private final Map<String, Set<String>> setsOfPerson = new HashMap<>();
    private Study study;
    private Roster roster;
    private Census census;
    private Horizon horizon = Horizon.COMPLETE;

    /** An empty sample. The study needs a seed and a design. */
    public Sampler(Study study) {
        this.study = study;
        roster = new Roster(study);
        census = new Census(study);
    }

    public static Sampler draw(Study study, Collection<Person> people, Horizon horizon) {
        Sampler sampler = new Sampler(study);
        sampler.update(study, people, horizon);
        return sampler;
    }

    /**
     * Brings the sample up to date.
     *
     * @param changed the whole current record of each person who changed, once each
     */
    public Resampling update(Study newStudy, Collection<Person> changed, Horizon newHorizon) {
        boolean redefined = !newStudy.variables().equals(study.variables())
                || !newStudy.design().equals(study.design())
                || newStudy.timescale() != study.timescale()
                || !Objects.equals(newStudy.seed(), study.seed());
        study = newStudy;
        Map<String, @Nullable Candidate> former = new HashMap<>();
        List<String> ids =
                draws.isEmpty() ? List.of() : changed.stream().map(Person::id).toList();
        ids.forEach(id -> former.put(id, roster.candidate(id)));
        if (redefined) {
            List<Person> everyone = roster.people().toList();
            roster = new Roster(study);
            census = new Census(study);
            everyone.forEach(this::file);
        }
        changed.forEach(this::file);

        Set<String> stale = new HashSet<>();
        Set<String> touched = new HashSet<>();
        List<String> moved = ids.stream()
                .filter(id -> !drawnAlike(former.get(id), roster.candidate(id)))
                .toList();
        boolean afresh = redefined || draws.isEmpty() || moved.size() > REDRAW_SHARE * roster.enrolled();
        boolean horizonMoved = !newHorizon.equals(horizon);
        horizon = newHorizon;
        if (afresh) {
            stale.addAll(draws.keySet());
            stale.addAll(roster.cases().keySet());
        } else {
            stale.addAll(moved);
            if (horizonMoved) {
                roster.cases().keySet().stream().filter(this::riskSetMoved).forEach(stale::add);
            }
            moved.forEach(id -> follow(former.get(id), roster.candidate(id), stale, touched));
        }
        ids.forEach(id -> touched.addAll(setsOfPerson.getOrDefault(id, Set.of())));
        touched.addAll(stale);
        return publish(touched, redraw(stale), former);
    }

    public Study study() {
        return study;
    }

    /** In the order of {@link SampledSet#ORDER}. */
    public List<SampledSet> sets() {
        return sets.values().stream().sorted(SampledSet.ORDER).toList();
    }

    /** What is still to be measured for one person. */
    public List<WorkItem> toMeasure(String id) {
        Candidate candidate = roster.candidate(id);
        if (candidate == null || !inSample(candidate)) {
            return List.of();
        }
        Person person = candidate.followUp.person();
        return study.variables().values().stream()
                .filter(variable -> variable.measured() && !person.collected(variable) && person.canMeasure(variable))
                .map(Variable::name)
                .sorted()
                .map(variable -> new WorkItem(id, variable))
                .toList();
    }

    /** Sorted by id, which tells nothing of who is a case. */
    public List<WorkItem> worklist() {
        return sampled()
                .map(Person::id)
                .sorted()
                .flatMap(id -> toMeasure(id).stream())
                .toList();
    }

    public SampleSummary summary() {
        return census.summarise(roster, horizon, sets.values(), sampled().toList());
    }

    private boolean drawsSets() {
        return !(study.design().scheme() instanceof FullCohort);
    }

    private boolean inSample(Candidate candidate) {
        return drawsSets() ? setsOfPerson.containsKey(candidate.id()) : candidate.followUp.hasTimeAtRisk();
    }

    private Stream<Person> sampled() {
        Stream<String> ids =
                drawsSets() ? setsOfPerson.keySet().stream() : roster.people().map(Person::id);
        return ids.map(roster::candidate)
                .filter(Objects::nonNull)
                .filter(this::inSample)
                .map(candidate -> candidate.followUp.person());
    }

    private void file(Person person) {
        census.tally(roster.person(person.id()), -1);
        census.tally(person, 1);
        roster.put(person);
    }

    /** Measurements never reach a draw, so a lab's upload costs no more than the sets of its people. */
    private boolean drawnAlike(@Nullable Candidate before, @Nullable Candidate after) {
        if (before == null || after == null) {
            return before == null && after == null;
        }
        Person a = before.followUp.person();
        Person b = after.followUp.person();
        return Objects.equals(a.subject(), b.subject())
                && (study.design().variables().stream().allMatch(Variable.Fixed.class::isInstance)
                        || (a.histories().equals(b.histories()) && a.exposures().equals(b.exposures())));
    }

    private @Nullable RiskSet riskSet(String id) {
        Candidate failure = roster.cases().get(id);
        Design design = study.design();
        return failure != null && drawsSets() && design.scheme().resolved() && horizon.covers(failure.followUp, design)
                ? RiskSet.of(failure, study, horizon)
                : null;
    }

    private boolean riskSetMoved(String id) {
        Draw draw = draws.get(id);
        return !Objects.equals(riskSet(id), draw == null ? null : draw.riskSet);
    }

    private void follow(@Nullable Candidate before, @Nullable Candidate after, Set<String> stale, Set<String> touched) {
        List<FollowUp> both = Stream.of(before, after)
                .filter(Objects::nonNull)
                .map(each -> each.followUp)
                .toList();
        double from = both.stream().mapToDouble(FollowUp::entry).min().orElseThrow();
        double to = both.stream().mapToDouble(FollowUp::exit).max().orElseThrow();
        for (Set<String> cases :
                casesByTime.subMap(from, false, Math.max(from, to), true).values()) {
            for (String id : cases) {
                if (!stale.contains(id)) {
                    switch (requireNonNull(draws.get(id)).follow(before, after, roster.stratifier.relative())) {
                        case STALE -> stale.add(id);
                        case ADJUSTED -> touched.add(id);
                        case NONE -> {}
                    }
                }
            }
        }
    }

    /** Returns the draws that it replaced. */
    private Map<String, Draw> redraw(Set<String> stale) {
        List<Draw> fresh = List.copyOf(stale).parallelStream()
                .flatMap(id -> Stream.ofNullable(riskSet(id))
                        .map(riskSet -> new Draw(requireNonNull(roster.candidate(id)), riskSet, roster)))
                .toList();
        Map<String, Draw> replaced = new HashMap<>();
        for (String id : stale) {
            Draw old = draws.remove(id);
            if (old != null) {
                replaced.put(id, old);
                unlink(casesByTime, old.riskSet.time(), id);
            }
        }
        for (Draw draw : fresh) {
            draws.put(draw.caseId, draw);
            link(casesByTime, draw.riskSet.time(), draw.caseId);
        }
        return replaced;
    }

    private Resampling publish(
            Set<String> touched, Map<String, Draw> replaced, Map<String, @Nullable Candidate> former) {
        List<SampledSet> revised = new ArrayList<>();
        List<String> withdrawn = new ArrayList<>();
        List<SetChange> changes = new ArrayList<>();
        for (String id : new TreeSet<>(touched)) {
            Draw draw = draws.get(id);
            SampledSet after = draw == null ? null : draw.toSet(study, roster);
            SampledSet before = after == null ? sets.remove(id) : sets.put(id, after);
            if (Objects.equals(before, after)) {
                continue;
            }
            if (before != null) {
                before.members().forEach(member -> unlink(setsOfPerson, member.id(), id));
            }
            if (draw == null || after == null) {
                withdrawn.add(id);
                changes.addAll(SetComparison.withdrawn(requireNonNull(before), roster));
                continue;
            }
            after.members().forEach(member -> link(setsOfPerson, member.id(), id));
            revised.add(after);
            Draw earlier = replaced.getOrDefault(id, draw);
            Predicate<Member> wasEligible = member -> member.stratum()
                    .equals(earlier.stratumOf(former.getOrDefault(member.id(), roster.candidate(member.id()))));
            changes.addAll(
                    before == null
                            ? SetComparison.drawn(after)
                            : SetComparison.revised(before, after, draw, roster, wasEligible));
        }
        return new Resampling(revised, withdrawn, changes);
    }

    private static <K> void link(Map<K, Set<String>> index, K key, String set) {
        index.computeIfAbsent(key, absent -> new HashSet<>(2)).add(set);
    }

    private static <K> void unlink(Map<K, Set<String>> index, K key, String set) {
        Set<String> linked = index.get(key);
        if (linked != null && linked.remove(set) && linked.isEmpty()) {
            index.remove(key);
        }
    }
}

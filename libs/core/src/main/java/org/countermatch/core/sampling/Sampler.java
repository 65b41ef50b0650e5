package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A study's sample. The sets are a function of the study and the current data, whatever updates led there. An update
 * visits only the sets in which a changed person was or is at risk, and draws a set with one case again only when that
 * case changed or a control has to be replaced.
 *
 * <p>Not thread-safe. After an exception it is in no defined state, and has to be built again.
 */
public final class Sampler {
    /** Once this share of the cohort has changed, scanning for every set is quicker than following each person. */
    private static final double REDRAW_SHARE = 0.1;

    private final Map<String, Draw> draws = new HashMap<>();
    private final NavigableMap<Double, Set<String>> byTime = new TreeMap<>();
    private final Index<Double> drawsByTime = new Index<>(byTime);
    private final Sample sample = new Sample();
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
            Set<String> replaced = changed.stream().map(Person::id).collect(Collectors.toSet());
            List<Person> others = roster.people()
                    .filter(person -> !replaced.contains(person.id()))
                    .toList();
            roster = new Roster(study);
            census = new Census(study);
            others.forEach(this::file);
        }
        changed.forEach(this::file);

        Set<String> stale = new HashSet<>();
        Set<String> touched = new HashSet<>();
        List<String> moved = ids.stream()
                .filter(id -> !drawnAlike(former.get(id), roster.candidate(id)))
                .toList();
        boolean horizonMoved = !newHorizon.equals(horizon);
        horizon = newHorizon;
        if (redefined || draws.isEmpty() || moved.size() > REDRAW_SHARE * roster.enrolled()) {
            stale.addAll(draws.keySet());
            stale.addAll(roster.setIds());
        } else {
            moved.stream()
                    .flatMap(id -> Stream.of(former.get(id), roster.candidate(id)))
                    .map(roster::setIdOf)
                    .filter(Objects::nonNull)
                    .forEach(stale::add);
            if (horizonMoved) {
                roster.setIds().stream().filter(this::riskSetMoved).forEach(stale::add);
            }
            moved.forEach(id -> follow(former.get(id), roster.candidate(id), stale, touched));
        }
        ids.forEach(id -> touched.addAll(sample.setsOf(id)));
        touched.addAll(stale);
        return publish(touched, redraw(stale), former);
    }

    public Study study() {
        return study;
    }

    /** In the order of {@link SampledSet#ORDER}. */
    public List<SampledSet> sets() {
        return sample.sets().stream().sorted(SampledSet.ORDER).toList();
    }

    /** What is still to be measured for one person. */
    public List<WorkItem> toMeasure(String id) {
        Person person = roster.person(id);
        return person == null
                ? List.of()
                : wanted(person).stream()
                        .filter(variable -> !person.collected(variable) && person.canMeasure(variable))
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
        return census.summarise(
                roster, horizon, sample.sets(), draws.values(), sampled().toList(), this::wanted);
    }

    /** The measured variables that the sample needs of a person. Someone who was only asked needs only the stratum. */
    private List<Variable> wanted(Person person) {
        if (study.design().wholeCohort()
                ? hasTimeAtRisk(person)
                : !sample.setsOf(person.id()).isEmpty()) {
            return census.costly();
        }
        return sample.wasAsked(person.id())
                ? Stream.ofNullable(study.design().asked()).toList()
                : List.of();
    }

    private boolean hasTimeAtRisk(Person person) {
        Candidate candidate = roster.candidate(person.id());
        return candidate != null && candidate.followUp.hasTimeAtRisk();
    }

    private Stream<Person> sampled() {
        return study.design().wholeCohort()
                ? roster.people().filter(this::hasTimeAtRisk)
                : sample.people().map(id -> requireNonNull(roster.person(id)));
    }

    private void file(Person person) {
        census.tally(roster.person(person.id()), -1);
        census.tally(person, 1);
        roster.put(person);
    }

    /** Unless the design asks for one, measurements never reach a draw, so a lab's upload costs only its people's sets. */
    private boolean drawnAlike(@Nullable Candidate before, @Nullable Candidate after) {
        if (before == null || after == null) {
            return before == null && after == null;
        }
        Person a = before.followUp.person();
        Person b = after.followUp.person();
        Variable asked = study.design().asked();
        return Objects.equals(a.subject(), b.subject())
                && (asked == null
                        || (Objects.equals(
                                        a.measurements().get(asked.name()),
                                        b.measurements().get(asked.name()))
                                && a.canMeasure(asked) == b.canMeasure(asked)))
                && (study.design().variables().stream().allMatch(Variable.Fixed.class::isInstance)
                        || (a.histories().equals(b.histories()) && a.exposures().equals(b.exposures())));
    }

    /** Any of the set's cases who is not waiting, since they all have the same risk set. Null if there is none. */
    private @Nullable Candidate anchor(String set) {
        Design design = study.design();
        if (design.wholeCohort() || !design.scheme().resolved()) {
            return null;
        }
        return roster.anchors(set).stream()
                .map(id -> requireNonNull(roster.candidate(id)))
                .filter(candidate -> horizon.covers(candidate.followUp, design))
                .findAny()
                .orElse(null);
    }

    private boolean riskSetMoved(String set) {
        Candidate anchor = anchor(set);
        Draw draw = draws.get(set);
        return !Objects.equals(
                anchor == null ? null : RiskSet.of(anchor, study, horizon), draw == null ? null : draw.riskSet());
    }

    private void follow(@Nullable Candidate before, @Nullable Candidate after, Set<String> stale, Set<String> touched) {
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
                        case ADJUSTED -> touched.add(id);
                        case NONE -> {}
                    }
                }
            }
        }
    }

    private Draw drawAround(String set, Candidate anchor) {
        RiskSet riskSet = RiskSet.of(anchor, study, horizon);
        return study.design().grouped() || study.design().twoStage()
                ? new BaseDraw(set, anchor, riskSet, study, roster)
                : new CaseDraw(anchor, riskSet, roster);
    }

    /** Returns the draws that it replaced; null for a set that had none. */
    private Map<String, @Nullable Draw> redraw(Set<String> stale) {
        Map<String, Draw> fresh = List.copyOf(stale).parallelStream()
                .flatMap(id -> Stream.ofNullable(anchor(id)).map(anchor -> Map.entry(id, drawAround(id, anchor))))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        Map<String, @Nullable Draw> replaced = new HashMap<>();
        for (String id : stale) {
            Draw old = draws.remove(id);
            replaced.put(id, old);
            if (old != null) {
                drawsByTime.unlink(old.riskSet().time(), id);
            }
        }
        draws.putAll(fresh);
        fresh.forEach((id, draw) -> drawsByTime.link(draw.riskSet().time(), id));
        return replaced;
    }

    private Resampling publish(
            Set<String> touched, Map<String, @Nullable Draw> replaced, Map<String, @Nullable Candidate> former) {
        SetComparison comparison = new SetComparison(roster, id -> former.getOrDefault(id, roster.candidate(id)));
        Set<String> concerned = new HashSet<>();
        for (String id : new TreeSet<>(touched)) {
            Draw draw = draws.get(id);
            Draw earlier = replaced.getOrDefault(id, draw);
            concerned.addAll(sample.ask(
                    id, earlier == null ? List.of() : earlier.asked(), draw == null ? List.of() : draw.asked()));
            SampledSet after = draw == null ? null : draw.toSet(study, roster);
            comparison.add(sample.put(id, after), earlier, after, draw);
        }
        return comparison.result(concerned);
    }
}

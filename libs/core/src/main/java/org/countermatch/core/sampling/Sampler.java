package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.FractionalTimes;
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

    /** The same where the pools are the strata, since their indexes make a draw cost as much as following about this many people. */
    private static final int REDRAW_PEOPLE = 2000;

    private final Cohort people;
    private final Map<String, Draw> draws = new HashMap<>();
    private final NavigableMap<Double, Set<String>> byTime = new TreeMap<>();
    private final Index<Double> drawsByTime = new Index<>(byTime);
    private final Sample sample = new Sample();
    private Study study;
    private Roster roster;
    private Census census;
    private FractionalTimes times;
    private Horizon horizon = Horizon.COMPLETE;

    /** An empty sample. The study needs a seed and a design. */
    public Sampler(Study study) {
        this(study, new Cohort());
    }

    private Sampler(Study study, Cohort people) {
        this.study = study;
        this.people = people;
        times = new FractionalTimes(study, people);
        fileEveryone();
    }

    public static Sampler draw(Study study, Collection<Person> people, Horizon horizon) {
        return over(study, Cohort.copyOf(people), horizon);
    }

    /** The same without a copy: the sampler takes the cohort over, and its updates change it. */
    public static Sampler over(Study study, Cohort people, Horizon horizon) {
        Sampler sampler = new Sampler(study, people);
        sampler.update(study, List.of(), horizon);
        return sampler;
    }

    /**
     * Brings the sample up to date.
     *
     * @param changed the whole current record of each person who changed, once each
     */
    public Resampling update(Study newStudy, Collection<Person> changed, Horizon newHorizon) {
        return update(newStudy, changed.stream(), newHorizon);
    }

    /** The same for more people than are held at once. */
    public Resampling update(Study newStudy, Stream<Person> changed, Horizon newHorizon) {
        boolean redefined = !newStudy.variables().equals(study.variables())
                || !newStudy.design().equals(study.design())
                || newStudy.timescale() != study.timescale()
                || newStudy.nearTies() != study.nearTies()
                || !Objects.equals(newStudy.seed(), study.seed());
        study = newStudy;
        Roster formerRoster = roster;
        Cohort former = new Cohort();
        List<String> moved = new ArrayList<>();
        Set<String> concerned = new HashSet<>();
        Set<String> touched = new HashSet<>();
        for (Iterator<Person> each = changed.iterator(); each.hasNext(); ) {
            Person person = each.next();
            Person before = people.get(person.id());
            int row = people.put(person);
            boolean awaited = census.awaitsMeasurement(row);
            if (!redefined) {
                times.replace(before, person);
                roster.unfile(row, before);
                file(row, person);
            }
            if ((awaited || census.awaitsMeasurement(row)) && !before.equals(person)) {
                concerned.add(person.id());
            }
            if (!draws.isEmpty() && !before.equals(person)) {
                touched.addAll(sample.setsOf(person.id()));
                if (redefined || !drawnAlike(before, person)) {
                    former.put(before);
                    moved.add(person.id());
                }
            }
        }
        if (redefined) {
            times = new FractionalTimes(study, people);
        }
        // A new near tie can move the times of people who did not change.
        boolean refiled = redefined || !times.merged().equals(roster.times);
        if (refiled) {
            fileEveryone();
        }
        Function<String, @Nullable Candidate> was = id -> former.rowOf(id) < 0 && !refiled
                ? roster.candidate(id)
                : formerRoster.candidateOf((former.rowOf(id) < 0 ? people : former).get(id));

        Set<String> stale = new HashSet<>();
        boolean horizonMoved = !newHorizon.equals(horizon);
        horizon = newHorizon;
        if (refiled
                || draws.isEmpty()
                || moved.size() > REDRAW_SHARE * roster.enrolled()
                || (moved.size() > REDRAW_PEOPLE && roster.poolsAreStrata() && drawsByCase())) {
            stale.addAll(draws.keySet());
            stale.addAll(roster.setIds());
        } else {
            moved.stream()
                    .flatMap(id -> Stream.of(was.apply(id), roster.candidate(id)))
                    .map(roster::setIdOf)
                    .filter(Objects::nonNull)
                    .forEach(stale::add);
            if (horizonMoved) {
                roster.setIds().stream().filter(this::riskSetMoved).forEach(stale::add);
            }
            moved.forEach(id -> follow(was.apply(id), roster.candidate(id), stale, touched));
        }
        touched.addAll(stale);
        return publish(touched, redraw(stale), was, concerned);
    }

    /** Everyone who has been reported, enrolled or not. */
    public List<Person> people() {
        return Collections.unmodifiableList(people);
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
        int row = people.rowOf(id);
        return row < 0 ? List.of() : census.toMeasure(row);
    }

    /** Sorted by id, which tells nothing of who is a case. */
    public List<WorkItem> worklist() {
        return IntStream.range(0, people.size())
                .filter(census::awaitsMeasurement)
                .mapToObj(people::id)
                .sorted()
                .flatMap(id -> toMeasure(id).stream())
                .toList();
    }

    public SampleSummary summary() {
        return census.summarise(
                roster, horizon, draws.values(), times.mergeable().count());
    }

    private void fileEveryone() {
        roster = new Roster(study, people, times.merged());
        census = new Census(study, people, sample, roster.times);
        for (int row = 0; row < people.size(); row++) {
            file(row, people.get(row));
        }
    }

    private void file(int row, Person person) {
        roster.file(row, person);
        census.recount(row, person);
    }

    /** Unless the design asks for one, measurements never reach a draw, so a lab's upload costs only its people's sets. */
    private boolean drawnAlike(Person a, Person b) {
        if (a.subject() == null || b.subject() == null) {
            return a.subject() == null && b.subject() == null;
        }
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

    private boolean drawsByCase() {
        return !study.design().grouped() && !study.design().twoStage();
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
        return drawsByCase()
                ? new CaseDraw(anchor, riskSet, roster)
                : new BaseDraw(set, anchor, riskSet, study, roster);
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
            Set<String> touched,
            Map<String, @Nullable Draw> replaced,
            Function<String, @Nullable Candidate> former,
            Set<String> concerned) {
        SetComparison comparison = new SetComparison(roster, former);
        for (String id : new TreeSet<>(touched)) {
            Draw draw = draws.get(id);
            Draw earlier = replaced.getOrDefault(id, draw);
            concerned.addAll(sample.ask(
                    id, earlier == null ? List.of() : earlier.asked(), draw == null ? List.of() : draw.asked()));
            SampledSet after = draw == null ? null : draw.toSet(study, roster);
            comparison.add(sample.put(id, after), earlier, after, draw);
        }
        Resampling resampling = comparison.result(concerned);
        resampling.concerned().stream().mapToInt(people::rowOf).forEach(row -> census.recount(row, people.get(row)));
        touched.forEach(census::recount);
        return resampling;
    }
}

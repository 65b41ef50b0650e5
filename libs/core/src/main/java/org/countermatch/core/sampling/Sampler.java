package org.countermatch.core.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Parallel;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.MergedTimes;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.sampling.draw.Draw;
import org.countermatch.core.sampling.draw.Draws;
import org.countermatch.core.sampling.live.AdoptionAudit;
import org.countermatch.core.sampling.live.CohortChanges;
import org.countermatch.core.sampling.live.PeopleTally;
import org.countermatch.core.sampling.live.PeopleTally.Mark;
import org.countermatch.core.sampling.live.PublishedSets;
import org.countermatch.core.sampling.live.SetComparison;
import org.countermatch.core.sampling.live.SetTally;
import org.countermatch.core.sampling.live.Summariser;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/**
 * A study's sample. The sets are a function of the study and the current data, whatever updates led there. An update
 * visits only the sets in which a changed person was or is at risk, and draws a set with one case again only when that
 * case changed or a control has to be replaced.
 *
 * <p>Not thread-safe. After an exception it is in no defined state, and has to be built again.
 */
public final class Sampler {
    /** Once this share of the cohort has changed, drawing every set is quicker than following each person. */
    private static final double REDRAW_SHARE = 0.1;

    /** Where indexes serve the draws, drawing a set costs as much as following about this many people. */
    private static final int REDRAW_PEOPLE = 2000;

    private final Cohort people;
    private final Draws draws = new Draws();
    private final PublishedSets sample;
    private Study study;
    private FractionalTimes times;
    private Roster roster;
    private PeopleTally peopleTally;
    private final SetTally setTally = new SetTally();
    private @Nullable Adoption adoption;
    /** By id, the sets that were published otherwise than they are drawn; null for one that was not published. */
    private final Map<String, @Nullable SampledSet> outdated = new HashMap<>();

    /** An empty sample. The study needs a seed and a design. */
    public Sampler(Study study) {
        this(study, new Cohort(), Horizon.COMPLETE);
    }

    /** There is nothing yet to compare the sets with, so no log of changes is made. */
    private Sampler(Study study, Cohort people, Horizon horizon) {
        this.study = study;
        this.people = people;
        sample = new PublishedSets(people);
        times = new FractionalTimes(study, people);
        roster = new Roster(study, people, times.merged(), horizon.over(study, people));
        draws.redraw(roster.setIds(), study, roster);
        List<String> ids = List.copyOf(draws.ids());
        List<@Nullable SampledSet> sets = setsOf(ids);
        for (int i = 0; i < ids.size(); i++) {
            sample.ask(ids.get(i), List.of(), asked(draws.get(ids.get(i))));
            sample.put(ids.get(i), sets.get(i));
        }
        peopleTally = new PeopleTally(study, roster.axis, sample);
        ids.forEach(this::recount);
        adoption = audit(id -> true).result();
    }

    public static Sampler draw(Study study, Collection<Person> people, Horizon horizon) {
        return over(study, Cohort.copyOf(people), horizon);
    }

    /** Draws without a copy: the sampler takes the cohort over, and its updates change it. */
    public static Sampler over(Study study, Cohort people, Horizon horizon) {
        return new Sampler(study, people, horizon);
    }

    /**
     * Takes the sets that were last published for this data. Where another release drew or weighted them otherwise, the next
     * update reports the difference.
     *
     * @param published hands over each set
     */
    public void publishedAs(Consumer<Consumer<SampledSet>> published) {
        draws.ids().stream().filter(id -> sample.set(id) != null).forEach(id -> outdated.put(id, null));
        published.accept(set -> {
            if (set.equals(sample.set(set.id()))) {
                outdated.remove(set.id());
            } else {
                outdated.put(set.id(), set);
            }
        });
    }

    /**
     * Brings the sample up to date.
     *
     * @param changed the whole current record of each person who changed, once each. Each batch is done with when the next is asked for
     */
    public Resampling update(Study newStudy, Iterator<Cohort> changed, Horizon declared) {
        boolean redefined = !newStudy.carried().equals(study.carried())
                || !newStudy.design().equals(study.design())
                || newStudy.timescale() != study.timescale()
                || newStudy.nearTies() != study.nearTies()
                || !Objects.equals(newStudy.seed(), study.seed());
        study = newStudy;
        Roster formerRoster = roster;
        CohortChanges changes = new CohortChanges(people, changed);
        Set<String> concerned = new HashSet<>();
        Set<String> touched = new HashSet<>(outdated.keySet());
        List<Integer> moved = new ArrayList<>();
        changes.rows().forEach(row -> {
            touched.addAll(sample.setsOf(row));
            if (moved.size() <= mostToFollow() && !changes.isDrawnAlike(row, study.design())) {
                moved.add(row);
            }
        });
        noteAwaited(changes, concerned);
        boolean many = moved.size() > mostToFollow();
        boolean sameEnd = !redefined
                && moved.isEmpty()
                && Objects.equals(declared.completeThrough(), roster.horizon().completeThrough());
        Horizon newHorizon = sameEnd ? roster.horizon() : declared.over(study, people);
        boolean horizonMoved = !newHorizon.equals(roster.horizon());
        boolean redrawAll = refile(changes, redefined, many, newHorizon) || many;
        noteAwaited(changes, concerned);

        Function<String, @Nullable Candidate> was =
                id -> formerRoster.candidateOf(changes.before(people.rowOf(id), formerRoster.axis));
        Set<String> stale = new HashSet<>();
        if (redrawAll) {
            stale.addAll(draws.ids());
            stale.addAll(roster.setIds());
        } else {
            List<String> ids = moved.stream().map(people::id).toList();
            ids.stream()
                    .flatMap(id -> Stream.of(was.apply(id), roster.candidate(id)))
                    .map(roster::setIdOf)
                    .filter(Objects::nonNull)
                    .forEach(stale::add);
            if (horizonMoved) {
                roster.setIds().stream()
                        .filter(set -> draws.moved(set, study, roster))
                        .forEach(stale::add);
            }
            ids.forEach(id -> draws.follow(was.apply(id), roster.candidate(id), stale, touched));
        }
        touched.addAll(stale);
        Resampling resampling = publish(touched, draws.redraw(stale, study, roster), was, concerned);
        // Controls can be given to someone who is not enrolled, and such a change moves nobody.
        if (redrawAll || horizonMoved || !moved.isEmpty() || changes.rows().anyMatch(row -> !people.isEnrolled(row))) {
            adoption = audit(id -> true).result();
        }
        return resampling;
    }

    /** Everyone who has been reported, enrolled or not, in columns that the caller must not change. */
    public Cohort cohort() {
        return people;
    }

    public Study study() {
        return study;
    }

    /** With the limit that the people and the study give it. */
    public Horizon horizon() {
        return roster.horizon();
    }

    /** In the order of {@link SampledSet#ORDER}. */
    public List<SampledSet> sets() {
        return sample.sets().stream().sorted(SampledSet.ORDER).toList();
    }

    /** What is still to be measured for one person. */
    public List<WorkItem> toMeasure(String id) {
        int row = people.rowOf(id);
        return row < 0 ? List.of() : peopleTally.toMeasure(row);
    }

    /** Sorted by id, which tells nothing of who is a case. */
    public List<WorkItem> worklist() {
        return IntStream.range(0, people.size())
                .filter(row -> peopleTally.has(Mark.TO_MEASURE, row))
                .mapToObj(people::id)
                .sorted()
                .flatMap(id -> toMeasure(id).stream())
                .toList();
    }

    /** It is read off counts that each update keeps, so its cost does not grow with the cohort. */
    public SampleSummary summary() {
        return new Summariser(
                        study, roster, peopleTally, setTally, times.mergeable().count(), adoption)
                .summary();
    }

    /** What has to be confirmed of the adopted sets of some cases, in sentences that name people. */
    public List<String> doubtsOfAdoption(Predicate<String> cases) {
        return audit(cases).doubts();
    }

    private AdoptionAudit audit(Predicate<String> cases) {
        return new AdoptionAudit(study, roster, draws, sample, cases);
    }

    private double mostToFollow() {
        double share = REDRAW_SHARE * people.size();
        return Draws.areByCase(study.design()) && !roster.stratifier.relative()
                ? Math.min(share, REDRAW_PEOPLE)
                : share;
    }

    /** Files the changed people, or everyone if that is quicker or needed. Returns whether the others stand differently too. */
    private boolean refile(CohortChanges changes, boolean redefined, boolean many, Horizon horizon) {
        boolean afresh = redefined || many || changes.count() > REDRAW_SHARE * people.size();
        if (afresh) {
            times = new FractionalTimes(study, people);
        } else {
            TimeAxis unmerged = new TimeAxis(people, study.timescale(), MergedTimes.DISTINCT);
            changes.rows().forEach(row -> times.replace(changes.before(row, unmerged), unmerged.followUp(row)));
        }
        // A new near tie can move the times of people who did not change.
        boolean shifted = redefined || !times.merged().equals(roster.axis.times());
        if (afresh || shifted) {
            roster = new Roster(study, people, times.merged(), horizon);
            peopleTally = new PeopleTally(study, roster.axis, sample);
            return shifted;
        }
        changes.rows().forEach(row -> {
            roster.unfile(row, changes.before(row, roster.axis));
            roster.file(row);
            peopleTally.recount(row);
        });
        if (!horizon.equals(roster.horizon())) {
            roster.moveHorizon(horizon);
        }
        return false;
    }

    private void noteAwaited(CohortChanges changes, Set<String> concerned) {
        changes.rows()
                .filter(row -> peopleTally.has(Mark.TO_MEASURE, row))
                .forEach(row -> concerned.add(people.id(row)));
    }

    private Resampling publish(
            Set<String> touched,
            Map<String, @Nullable Draw> replaced,
            Function<String, @Nullable Candidate> former,
            Set<String> concerned) {
        SetComparison comparison = new SetComparison(roster, former);
        List<String> ids = List.copyOf(new TreeSet<>(touched));
        List<@Nullable SampledSet> sets = setsOf(ids);
        for (int i = 0; i < ids.size(); i++) {
            String id = ids.get(i);
            Draw draw = draws.get(id);
            Draw earlier = replaced.getOrDefault(id, draw);
            concerned.addAll(sample.ask(id, asked(earlier), asked(draw)));
            SampledSet set = sets.get(i);
            SampledSet drawn = sample.put(id, set);
            SampledSet before = outdated.containsKey(id) ? outdated.remove(id) : drawn;
            if (before != null && set != null && before.open() != set.open()) {
                set.members().forEach(member -> concerned.add(member.id()));
            }
            comparison.add(before, earlier == null ? draw : earlier, set, draw);
        }
        Resampling resampling = comparison.result(concerned);
        resampling.concerned().forEach(id -> peopleTally.recount(people.rowOf(id)));
        ids.forEach(this::recount);
        return resampling;
    }

    /** Null for an id that has no set. */
    private List<@Nullable SampledSet> setsOf(List<String> ids) {
        @Nullable SampledSet[] sets = new SampledSet[ids.size()];
        Parallel.forEach(sets.length, i -> {
            Draw draw = draws.get(ids.get(i));
            sets[i] = draw == null ? null : draw.toSet(study, roster);
        });
        return Arrays.asList(sets);
    }

    private static List<String> asked(@Nullable Draw draw) {
        return draw == null ? List.of() : draw.asked();
    }

    /** Counts a set anew, after its members. */
    private void recount(String set) {
        setTally.recount(set, sample.set(set), draws.get(set), id -> peopleTally.progress(people.rowOf(id)));
    }
}

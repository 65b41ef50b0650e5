package org.countermatch.core.sampling.live;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.countermatch.core.Parallel;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Adoption;
import org.countermatch.core.sampling.Adoption.Loss;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.draw.Draw;
import org.countermatch.core.sampling.draw.Draws;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** Holds the sets that another program drew against the cohort and the design. */
public final class AdoptionAudit {
    /** How the doubt starts that counts what cannot be used. */
    public static final String LOSSES = "Not all of the adopted sets can be used: ";

    private static final int EXAMPLES = 3;

    private final Study study;
    private final Roster roster;
    private final Map<Loss, List<String>> lost = new EnumMap<>(Loss.class);
    private final List<Kept> kept = new ArrayList<>();
    private int waiting;

    /** The adopted controls who hold a place in one set. */
    private record Kept(Draw draw, String caseStratum, List<Member> controls) {}

    /** Of the sets whose cases are {@code wanted}, by id. */
    public AdoptionAudit(Study study, Roster roster, Draws draws, PublishedSets sample, Predicate<String> wanted) {
        this.study = study;
        this.roster = roster;
        Cohort people = roster.axis.people();
        people.adopters()
                .mapToObj(people::id)
                .filter(wanted)
                .filter(id -> !roster.adopted(id).isEmpty())
                .sorted()
                .forEach(id -> add(id, draws.get(id), sample.set(id)));
    }

    /** Null if there is no such set. */
    public @Nullable Adoption result() {
        if (kept.isEmpty() && lost.isEmpty() && waiting == 0) {
            return null;
        }
        List<Candidate> cases = roster.setIds().stream()
                .map(id -> requireNonNull(roster.candidate(id)))
                .toList();
        double expected = Parallel.map(kept, set -> expectedLaterCases(set, cases)).stream()
                .mapToDouble(Double::doubleValue)
                .sum();
        int places = kept.stream().mapToInt(set -> set.controls.size()).sum();
        int observed = (int) kept.stream()
                .flatMap(set ->
                        set.controls.stream().filter(control -> failsAfter(roster.followUp(control.id()), set.draw)))
                .count();
        Map<Loss, Integer> counts = new EnumMap<>(Loss.class);
        lost.forEach((cause, names) -> counts.put(cause, names.size()));
        // A binomial at the mean chance spreads at least as widely as the sum of the unequal ones, so its p errs high.
        return new Adoption(
                kept.size(),
                waiting,
                places,
                counts,
                observed,
                expected,
                expected == 0
                        ? 1
                        : new BinomialDistribution(null, places, Math.min(1, expected / places))
                                .cumulativeProbability(observed));
    }

    /** What has to be confirmed before the sets are adopted, in sentences that name people. */
    public List<String> doubts() {
        List<String> doubts = new ArrayList<>();
        if (!lost.isEmpty()) {
            doubts.add(lost.entrySet().stream()
                    .map(each -> each.getKey().describe(each.getValue().size()) + " ("
                            + each.getValue().stream().limit(EXAMPLES).collect(Collectors.joining(", "))
                            + (each.getValue().size() > EXAMPLES ? ", ...)" : ")"))
                    .collect(Collectors.joining(
                            "; ",
                            LOSSES,
                            ". A place that falls vacant goes to a new control, who has to be measured.")));
        }
        Optional.ofNullable(result()).map(Adoption::selection).ifPresent(doubts::add);
        return doubts;
    }

    private void add(String id, @Nullable Draw draw, @Nullable SampledSet set) {
        Candidate failure = roster.candidate(id);
        if (failure == null || !failure.followUp.failed()) {
            lose(failure == null ? Loss.CASE_NOT_IN_COHORT : Loss.NOT_A_CASE, Words.quote(id));
            return;
        }
        List<String> controls = roster.adopted(id);
        List<Member> placed = set == null
                ? List.of()
                : set.members().stream()
                        .filter(member -> controls.contains(member.id()))
                        .toList();
        RiskSet riskSet = draw != null ? draw.riskSet() : RiskSet.of(failure, study, Horizon.COMPLETE);
        for (String control : controls) {
            Candidate candidate = roster.candidate(control);
            Loss cause = candidate == null
                    ? Loss.NOT_IN_COHORT
                    : !riskSet.hasAtRisk(candidate)
                            ? Loss.NOT_AT_RISK
                            : !riskSet.admits(candidate)
                                    ? Loss.NOT_MATCHING
                                    : draw != null
                                                    && placed.stream()
                                                            .noneMatch(member ->
                                                                    member.id().equals(control))
                                            ? Loss.NO_PLACE
                                            : null;
            if (cause != null) {
                lose(cause, Words.quote(control) + " for " + Words.quote(id));
            }
        }
        if (draw == null) {
            waiting++;
        } else {
            kept.add(new Kept(draw, requireNonNull(set).members().get(0).stratum(), placed));
        }
    }

    private void lose(Loss cause, String who) {
        lost.computeIfAbsent(cause, absent -> new ArrayList<>()).add(who);
    }

    /** Each place goes to a later case with their share of the others at risk in its stratum. */
    private double expectedLaterCases(Kept set, List<Candidate> cases) {
        Map<String, Integer> later = new HashMap<>();
        for (Candidate other : cases) {
            String stratum = failsAfter(other.followUp, set.draw) ? set.draw.stratumOf(other) : null;
            if (stratum != null) {
                later.merge(stratum, 1, Integer::sum);
            }
        }
        return set.controls.stream()
                .mapToDouble(control -> (double) later.getOrDefault(control.stratum(), 0)
                        / (control.atRisk() - (control.stratum().equals(set.caseStratum) ? 1 : 0)))
                .sum();
    }

    private static boolean failsAfter(FollowUp person, Draw draw) {
        return person.exit() > draw.riskSet().time() && person.failed();
    }
}

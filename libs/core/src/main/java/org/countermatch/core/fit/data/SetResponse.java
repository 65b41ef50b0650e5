package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.jspecify.annotations.Nullable;

/**
 * How often the members of some sets were measured: in each stratum, those who are ever a case and those who are not.
 *
 * <p>Leaving the unmeasured out does no harm if cases respond more or less than others by the same factor in every stratum, but for
 * one thing: a control who is a case in another set responds as cases do. Where such people have taken a share δ of the other controls'
 * places, a log ratio is too small by about that share.
 */
final class SetResponse {
    /** Below this δ, the usual likelihood is kept. */
    private static final double NEGLIGIBLE = 0.02;
    /** Above this δ, too much would rest on the few other controls who were measured. */
    private static final double TOO_SELECTED = 1.0 / 3;
    /** A difference in response with a larger p is taken for chance. */
    private static final double CHANCE = 0.01;
    /** So many people, none of them measured, are more than others can stand for. */
    static final int UNREPRESENTED = 5;

    private record Answer(String id, String stratum, boolean measured) {}

    /** A member of one set. Only the first with their answer is {@code counted} as a person. */
    private record Place(Member member, boolean everCase, boolean measured, boolean counted) {}

    private static final class Tally {
        int all;
        int measured;

        void add(boolean isMeasured) {
            all++;
            measured += isMeasured ? 1 : 0;
        }

        double rate() {
            return (double) measured / all;
        }

        /** With a half added to either count, so that its log and the variance of that are finite. */
        double smoothed() {
            return (measured + 0.5) / (all + 1);
        }

        double logVariance() {
            return (1 - smoothed()) / (measured + 0.5);
        }
    }

    private record Kinds(Tally cases, Tally others) {
        Kinds() {
            this(new Tally(), new Tally());
        }

        Tally of(boolean isCase) {
            return isCase ? cases : others;
        }
    }

    private final Set<String> cases;
    private final List<Place> all = new ArrayList<>();
    private final Kinds people = new Kinds();
    private final Map<String, Kinds> strata = new TreeMap<>();
    /** Of the places that controls have. */
    private final Kinds places = new Kinds();

    private final Map<String, Tally> placesByStratum = new HashMap<>();

    /** The study's sets, of whatever outcome, say who is ever a case. */
    SetResponse(List<SampledSet> own, Collection<SampledSet> ofStudy, Predicate<Member> measured) {
        cases = ofStudy.stream()
                .flatMap(set -> set.members().stream())
                .filter(Member::isCase)
                .map(Member::id)
                .collect(Collectors.toSet());
        Set<Answer> counted = new HashSet<>();
        for (SampledSet set : own) {
            for (Member member : set.open() ? List.<Member>of() : set.members()) {
                boolean has = measured.test(member);
                all.add(new Place(
                        member,
                        cases.contains(member.id()),
                        has,
                        counted.add(new Answer(member.id(), member.stratum(), has))));
            }
        }
        all.forEach(place -> count(place, place.measured));
    }

    /** As it would be if only some of those who were measured had a value. */
    SetResponse(SetResponse whole, Predicate<Member> valued) {
        cases = whole.cases;
        whole.all.forEach(place -> count(place, place.measured && valued.test(place.member)));
    }

    private void count(Place place, boolean has) {
        String stratum = place.member.stratum();
        if (place.counted) {
            people.of(place.everCase).add(has);
            strata.computeIfAbsent(stratum, absent -> new Kinds())
                    .of(place.everCase)
                    .add(has);
        }
        if (!place.member.isCase()) {
            places.of(place.everCase).add(has);
            placesByStratum.computeIfAbsent(stratum, absent -> new Tally()).add(has);
        }
    }

    /** Whether those who were measured have to be weighted to stand for the rest. */
    boolean selects() {
        return (Math.abs(displaced()) > NEGLIGIBLE && casesDiffer()) || strataDiffer();
    }

    /** The share who were measured among those like a measured member. */
    double rate(Member member) {
        return requireNonNull(strata.get(member.stratum()))
                .of(cases.contains(member.id()))
                .rate();
    }

    /** The share of the controls' places in a stratum that were measured, as a number that is never zero. */
    double rateOfControls(String stratum) {
        return placesByStratum.getOrDefault(stratum, new Tally()).smoothed();
    }

    /** Why no weights can make the measured stand for the rest, if that is so. */
    @Nullable
    String awaited() {
        if ((places.others.all > 0 && places.others.measured == 0 && places.cases.measured > 0)
                || (displaced() > TOO_SELECTED && casesDiffer())) {
            return "The cases were measured first: " + percent(measuredWhoAreCases())
                    + " of the measured controls are cases in another set, against " + percent(allWhoAreCases())
                    + " of all controls. That would hide an effect. There will be an estimate once more of the other controls are measured.";
        }
        List<String> lacking = strata.entrySet().stream()
                .filter(stratum -> lacks(stratum.getValue().cases, stratum.getValue().others)
                        || lacks(stratum.getValue().others, stratum.getValue().cases))
                .map(Map.Entry::getKey)
                .toList();
        return lacking.isEmpty() || !strataDiffer()
                ? null
                : "Only cases, or only others, have been measured in the stratum " + Words.list(lacking)
                        + ". There will be an estimate once it has some of both.";
    }

    String explanation() {
        return "Values are known for " + percent(people.cases.rate()) + " of the cases and "
                + percent(people.others.rate()) + " of the others"
                + (strataDiffer() ? ", and the gap differs between the strata" : "")
                + ". So the fit is by pairs of a case and a control, weighted to stand for those who lack a value.";
    }

    private static boolean lacks(Tally these, Tally those) {
        return these.all >= UNREPRESENTED && these.measured == 0 && those.measured > 0;
    }

    /** δ; NaN if no control is measured, or all are cases. */
    private double displaced() {
        return (measuredWhoAreCases() - allWhoAreCases()) / (1 - allWhoAreCases());
    }

    private double measuredWhoAreCases() {
        return (double) places.cases.measured / (places.cases.measured + places.others.measured);
    }

    private double allWhoAreCases() {
        return (double) places.cases.all / (places.cases.all + places.others.all);
    }

    /** Pearson's test of the two shares. */
    private boolean casesDiffer() {
        double pooled =
                (double) (people.cases.measured + people.others.measured) / (people.cases.all + people.others.all);
        double gap = people.cases.rate() - people.others.rate();
        double chiSquare = gap * gap / (pooled * (1 - pooled) * (1.0 / people.cases.all + 1.0 / people.others.all));
        return Double.isFinite(chiSquare) && ChiSquare.p(chiSquare, 1) < CHANCE;
    }

    /** Cochran's test that the log of the cases' share over the others' is the same in every stratum. */
    private boolean strataDiffer() {
        int compared = 0;
        double precision = 0;
        double sum = 0;
        double squares = 0;
        for (Kinds kinds : strata.values()) {
            if (kinds.cases.all > 0 && kinds.others.all > 0 && kinds.cases.measured + kinds.others.measured > 0) {
                double log = Math.log(kinds.cases.smoothed() / kinds.others.smoothed());
                double weight = 1 / (kinds.cases.logVariance() + kinds.others.logVariance());
                compared++;
                precision += weight;
                sum += weight * log;
                squares += weight * log * log;
            }
        }
        return compared > 1 && ChiSquare.p(Math.max(0, squares - sum * sum / precision), compared - 1) < CHANCE;
    }

    private static String percent(double share) {
        return Math.round(100 * share) + "%";
    }
}

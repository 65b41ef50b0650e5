package org.countermatch.core.sampling;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.countermatch.core.sampling.SetChange.Cause;
import org.countermatch.core.sampling.SetChange.Kind;
import org.jspecify.annotations.Nullable;

/** Explains the difference between two versions of a set. */
final class SetComparison {
    private SetComparison() {}

    static List<SetChange> drawn(SampledSet set) {
        return set.members().stream()
                .map(member -> SetChange.of(set, Kind.JOINED, member, Cause.SET_DRAWN))
                .toList();
    }

    static List<SetChange> withdrawn(SampledSet set, Roster roster) {
        Candidate failure = roster.candidate(set.id());
        Cause cause = failure == null
                ? Cause.CASE_RETRACTED
                : failure.followUp.failed() ? Cause.CASE_WAITING : Cause.CASE_WITHDRAWN;
        return set.members().stream()
                .map(member -> SetChange.of(set, Kind.LEFT, member, cause))
                .toList();
    }

    /** {@code wasEligible} says whether a member stood in the same stratum of the earlier risk set. */
    static List<SetChange> revised(
            SampledSet before, SampledSet after, Draw draw, Roster roster, Predicate<Member> wasEligible) {
        Map<String, Member> earlier = byId(before);
        Map<String, Member> later = byId(after);
        List<SetChange> changes = new ArrayList<>();
        for (Member member : before.members()) {
            if (!samePlace(member, later.get(member.id()))) {
                changes.add(SetChange.of(after, Kind.LEFT, member, whyLeft(member, draw, roster)));
            }
        }
        boolean updated = !Objects.equals(before.time(), after.time());
        for (Member member : after.members()) {
            Member former = earlier.get(member.id());
            if (former != null && samePlace(member, former)) {
                updated |= !former.values().equals(member.values());
            } else {
                Cause cause = former != null
                        ? Cause.CHANGED_STRATUM
                        : wasEligible.test(member) ? Cause.FILLED_VACANCY : Cause.BECAME_ELIGIBLE;
                changes.add(SetChange.of(after, Kind.JOINED, member, cause));
            }
        }
        if (!atRisk(before).equals(atRisk(after))) {
            changes.add(new SetChange(after.id(), Kind.REWEIGHTED, null, null, Cause.RISK_SET_CHANGED, atRisk(after)));
        }
        if (updated) {
            changes.add(new SetChange(after.id(), Kind.UPDATED, null, null, Cause.DATA_CHANGED, Map.of()));
        }
        return changes;
    }

    private static Cause whyLeft(Member member, Draw draw, Roster roster) {
        Candidate candidate = roster.candidate(member.id());
        if (candidate == null) {
            return Cause.RETRACTED;
        }
        String stratum = draw.stratumOf(candidate);
        if (stratum == null) {
            return Cause.NO_LONGER_ELIGIBLE;
        }
        return stratum.equals(member.stratum()) ? Cause.DISPLACED : Cause.CHANGED_STRATUM;
    }

    private static boolean samePlace(Member member, @Nullable Member other) {
        return other != null && other.stratum().equals(member.stratum());
    }

    private static Map<String, Member> byId(SampledSet set) {
        return set.members().stream().collect(Collectors.toMap(Member::id, member -> member));
    }

    private static Map<String, Integer> atRisk(SampledSet set) {
        return set.members().stream()
                .collect(Collectors.toMap(Member::stratum, Member::atRisk, (first, second) -> first, TreeMap::new));
    }
}

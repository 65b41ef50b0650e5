package org.countermatch.core.sampling.live;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.Resampling;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.SetChange;
import org.countermatch.core.sampling.SetChange.Cause;
import org.countermatch.core.sampling.SetChange.Kind;
import org.countermatch.core.sampling.draw.Draw;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.Roster;
import org.jspecify.annotations.Nullable;

/** Explains what one update did to each set. */
public final class SetComparison {
    private final Roster roster;
    private final Function<String, @Nullable Candidate> former;
    private final List<SampledSet> revised = new ArrayList<>();
    private final List<String> withdrawn = new ArrayList<>();
    private final List<SetChange> changes = new ArrayList<>();
    private long replacedControls;

    /** {@code former} gives a person as they were before the update. */
    public SetComparison(Roster roster, Function<String, @Nullable Candidate> former) {
        this.roster = roster;
        this.former = former;
    }

    public void add(
            @Nullable SampledSet before, @Nullable Draw earlier, @Nullable SampledSet after, @Nullable Draw draw) {
        if (Objects.equals(before, after)) {
            return;
        }
        if (after == null) {
            withdraw(requireNonNull(before), draw != null);
            return;
        }
        revised.add(after);
        if (before == null) {
            after.members().forEach(member -> changes.add(SetChange.of(after, Kind.JOINED, member, Cause.SET_DRAWN)));
        } else {
            compare(before, requireNonNull(earlier), after, requireNonNull(draw));
        }
    }

    public Resampling result(Set<String> asked) {
        Set<String> concerned = new HashSet<>(asked);
        changes.stream().map(SetChange::person).filter(Objects::nonNull).forEach(concerned::add);
        return new Resampling(revised, withdrawn, changes, replacedControls, concerned);
    }

    private void withdraw(SampledSet set, boolean stillDrawn) {
        Cause cause;
        if (stillDrawn) {
            cause = Cause.SET_SHRANK;
        } else if (!roster.anchors(set.id()).isEmpty()) {
            cause = Cause.CASE_WAITING;
        } else {
            cause = roster.candidate(set.members().get(0).id()) == null ? Cause.CASE_RETRACTED : Cause.CASE_WITHDRAWN;
        }
        withdrawn.add(set.id());
        set.members().forEach(member -> changes.add(SetChange.of(set, Kind.LEFT, member, cause)));
    }

    private void compare(SampledSet before, Draw earlier, SampledSet after, Draw draw) {
        Map<String, Member> was = byId(before);
        Map<String, Member> is = byId(after);
        boolean shrank = after.cases() < before.cases();
        boolean grew = after.cases() > before.cases() || before.open();
        for (Member member : before.members()) {
            if (!samePlace(member, is.get(member.id()))) {
                changes.add(SetChange.of(after, Kind.LEFT, member, whyLeft(member, draw, shrank)));
                replacedControls += member.isCase() || is.containsKey(member.id()) ? 0 : 1;
            }
        }
        boolean updated = !Objects.equals(before.time(), after.time()) || before.open() != after.open();
        boolean reweighted = false;
        for (Member member : after.members()) {
            Member old = was.get(member.id());
            if (old != null && samePlace(member, old)) {
                updated |= !old.values().equals(member.values()) || old.isCase() != member.isCase();
                // Within calipers, a pair's weight also counts people whom the set itself does not admit.
                reweighted |= !draw.riskSet().near().isEmpty() && old.weight() != member.weight();
            } else if (old != null) {
                changes.add(SetChange.of(after, Kind.JOINED, member, Cause.CHANGED_STRATUM));
            } else {
                String stratum = earlier.stratumOf(former.apply(member.id()));
                Cause cause = roster.adopted(after.members().get(0).id()).contains(member.id())
                        ? Cause.ADOPTED
                        : stratum != null && grew
                                ? Cause.SET_GREW
                                : member.stratum().equals(stratum) ? Cause.FILLED_VACANCY : Cause.BECAME_ELIGIBLE;
                changes.add(SetChange.of(after, Kind.JOINED, member, cause));
            }
        }
        if ((reweighted || !atRisk(before).equals(atRisk(after))) && !after.open()) {
            changes.add(new SetChange(after.id(), Kind.REWEIGHTED, null, null, Cause.RISK_SET_CHANGED, atRisk(after)));
        }
        if (updated) {
            changes.add(new SetChange(after.id(), Kind.UPDATED, null, null, Cause.DATA_CHANGED, Map.of()));
        }
    }

    private Cause whyLeft(Member member, Draw draw, boolean shrank) {
        Candidate candidate = roster.candidate(member.id());
        if (candidate == null) {
            return Cause.RETRACTED;
        }
        String stratum = draw.stratumOf(candidate);
        if (stratum == null) {
            return Cause.NO_LONGER_ELIGIBLE;
        }
        return !stratum.equals(member.stratum()) ? Cause.CHANGED_STRATUM : shrank ? Cause.SET_SHRANK : Cause.DISPLACED;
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

package org.countermatch.core.fit.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.jspecify.annotations.Nullable;

/**
 * Unequal response in sets with many cases. If a share r₁ of the cases is measured and r₀ of the controls, a measured member's odds of
 * being a case are r₁ / r₀ times what the design gives, just as if the cases had been sampled. That offset cancels unless it differs
 * between strata, or the baseline odds are wanted.
 *
 * <p>With grouped ties a control can be a case in another set, and then responds as cases do. Controls of the kind that responds more
 * are thinned at random to the other kind's share, so that all controls have one r₀.
 */
final class GroupedResponse {
    private final SetResponse response;
    private final Predicate<Member> measured;
    private final boolean selects;
    private final CaseResponse pooled = new CaseResponse();
    private final Map<String, CaseResponse> strata = new HashMap<>();
    private final Set<String> cases;
    private final boolean recurring;

    GroupedResponse(List<SampledSet> sets, Predicate<Member> measured) {
        this.measured = measured;
        response = new SetResponse(sets, sets, measured);
        selects = response.selects();
        List<Member> members = sets.stream()
                .filter(set -> !set.open())
                .flatMap(set -> set.members().stream())
                .toList();
        cases = members.stream().filter(Member::isCase).map(Member::id).collect(Collectors.toSet());
        recurring = members.stream().anyMatch(member -> !member.isCase() && cases.contains(member.id()));
        for (Member member : members) {
            boolean isCase = cases.contains(member.id());
            if (isCase == member.isCase()) {
                pooled.add(isCase, measured.test(member));
                strata.computeIfAbsent(member.stratum(), absent -> new CaseResponse())
                        .add(isCase, measured.test(member));
            }
        }
    }

    @Nullable
    String awaited() {
        String ofControls = response.awaited();
        return ofControls == null && pooled.oneSided()
                ? "So far " + pooled + ". There will be an estimate once there are some of both."
                : ofControls;
    }

    /** Whether a member who has every value stays in the fit. The draw depends on the two ids alone. */
    boolean keeps(SampledSet set, Member member) {
        if (!selects || !recurring || member.isCase()) {
            return true;
        }
        CaseResponse own = strata.getOrDefault(member.stratum(), pooled);
        long key = (long) set.id().hashCode() << Integer.SIZE
                ^ Integer.toUnsignedLong(member.id().hashCode());
        return new SplittableRandom(key).nextDouble() * own.share(cases.contains(member.id())) < ofControls(own);
    }

    /** log(r₁ / r₀), or 0 where response differs by no more than chance. */
    double offset(Member member) {
        if (!selects) {
            return pooled.differs() ? Math.log(pooled.ratio()) : 0;
        }
        CaseResponse own = strata.getOrDefault(member.stratum(), pooled);
        return Math.log(own.share(true) / ofControls(own));
    }

    /** What a base adds to its members' offsets, where it has a baseline of its own: a lab can be further with one than another. */
    double offset(SampledSet base) {
        CaseResponse own = new CaseResponse();
        base.members().forEach(member -> own.add(member.isCase(), measured.test(member)));
        double expected = base.members().stream()
                .filter(member -> member.isCase() && measured.test(member))
                .mapToDouble(member -> Math.exp(-offset(member)))
                .average()
                .orElse(1);
        return Math.log(own.ratio() * expected);
    }

    private double ofControls(CaseResponse own) {
        return recurring ? Math.min(own.share(true), own.share(false)) : own.share(false);
    }
}

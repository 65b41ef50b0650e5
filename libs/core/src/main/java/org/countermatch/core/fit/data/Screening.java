package org.countermatch.core.fit.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;

/** Sorts sets into those that a model can use and those that it cannot, and counts the members with missing values. */
public final class Screening {
    final Predicate<Member> measured;
    public final List<SampledSet> used = new ArrayList<>();
    final Map<String, Integer> leftOut = new TreeMap<>();
    final int sets;

    private int members;
    private int missing;

    /** With a common baseline odds, a set says something even if its measured members are all cases or all controls. */
    public Screening(Model model, List<SampledSet> all) {
        List<String> needed = model.needed().stream().map(Variable::name).toList();
        measured = member -> {
            for (String name : needed) {
                if (!member.values().containsKey(name)) {
                    return false;
                }
            }
            return true;
        };
        sets = all.size();
        LeftOut reasons = new LeftOut(model);
        for (SampledSet set : all) {
            int[] counts = new int[2];
            for (Member member : set.members()) {
                counts[member.isCase() ? 1 : 0] += measured.test(member) ? 1 : 0;
            }
            members += set.members().size();
            missing += set.members().size() - counts[0] - counts[1];
            if (set.open()) {
                leftOut.merge(Observations.STILL_DRAWING, 1, Integer::sum);
            } else if (model.commonBaseline() ? counts[0] + counts[1] > 0 : counts[0] > 0 && counts[1] > 0) {
                used.add(set);
            } else {
                leftOut.merge(
                        model.estimation().subset() != null
                                        && set.cases() == set.members().size()
                                ? Observations.NO_CONTROL_IN_SUBSET
                                : reason(reasons, set, counts[1] > 0),
                        1,
                        Integer::sum);
            }
        }
    }

    boolean noneMissing() {
        return missing == 0;
    }

    List<String> warnings() {
        return missing == 0
                ? List.of()
                : List.of(
                        Words.count(missing, "member", "members") + " of " + members
                                + " had a missing value and could not be used. This is valid unless lacking a value depends on the value itself.");
    }

    private static String reason(LeftOut reasons, SampledSet set, boolean hasCase) {
        if (set.cases() == 0 || set.cases() == set.members().size()) {
            return set.cases() == 0 ? Observations.NO_CASE : Observations.NO_POSSIBLE_CONTROL;
        }
        Stream<Map<String, Object>> lacking = set.members().stream()
                .filter(member -> member.isCase() != hasCase)
                .map(Member::values);
        return hasCase ? reasons.ofControls(lacking) : reasons.ofCases(lacking);
    }
}

package org.countermatch.core.fit.data;

import java.util.List;
import java.util.function.Function;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Says who is in a model's subset. Someone of whom that cannot be told stays, to be left out and counted for the value that they lack. */
public final class Subset {
    private Subset() {}

    /** Whether someone is known to lie outside it. */
    public static boolean excludes(Model model, Function<Variable, @Nullable Object> values) {
        Derived condition = model.estimation().subset();
        Object holds = condition == null ? Double.valueOf(1) : condition.valueOf(values);
        if (condition != null
                && holds == null
                && condition.needs().stream().allMatch(variable -> values.apply(variable) != null)) {
            throw new UnfitModelException(
                    "The subset's condition cannot be computed for some members, as with the log of zero or a value outside the breaks of cut().");
        }
        return holds instanceof Double number && number == 0;
    }

    /** The members who meet it, with the weights that they had. A set none of whose cases does is dropped, unless it tells of a common baseline. */
    public static List<SampledSet> of(Model model, List<SampledSet> sets) {
        return model.estimation().subset() == null
                ? sets
                : sets.stream()
                        .map(set -> set.withMembers(set.members().stream()
                                .filter(member -> !excludes(
                                        model, variable -> member.values().get(variable.name())))
                                .toList()))
                        .filter(set -> set.cases() > 0
                                || (model.commonBaseline() && !set.members().isEmpty()))
                        .toList();
    }

    /** A model with no terms that has the same cases, and the same people as far as that is known of everyone. */
    public static Model knownOfAll(Model model) {
        Estimation how = model.estimation();
        return Model.plain(
                model.name(),
                List.of(),
                how.subset() != null && how.subset().measured() ? how.of(how.outcome(), null) : how);
    }
}

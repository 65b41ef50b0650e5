package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Function;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/** Picks a model's own cases, in a study with several outcomes. */
public final class ModelCases {
    private ModelCases() {}

    /**
     * Keeps their order.
     *
     * @throws UnfitModelException if the model has an outcome of its own, and some case has no event code */
    public static <T> List<T> of(Model model, List<T> cases, Function<T, @Nullable String> code) {
        if (model.estimation().outcome().isEmpty()) {
            return cases;
        }
        long uncoded = cases.stream().filter(each -> code.apply(each) == null).count();
        if (uncoded > 0) {
            throw new UnfitModelException(
                    "The model has its own outcome, but " + Words.count(uncoded, "case has", "cases have")
                            + " no event code. A sets file has none, so use the cohort. If the cases were stored without theirs, send their rows of the subjects table again, which replaces no control.");
        }
        return cases.stream()
                .filter(each -> model.estimation().takes(requireNonNull(code.apply(each))))
                .toList();
    }

    public static @Nullable String codeOf(SampledSet set) {
        return set.members().stream()
                .filter(Member::isCase)
                .findFirst()
                .map(member -> (String) member.values().get(Subject.OUTCOME))
                .orElse(null);
    }
}

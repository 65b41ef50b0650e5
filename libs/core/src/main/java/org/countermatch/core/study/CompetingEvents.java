package org.countermatch.core.study;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;

/**
 * An absolute risk has to say what becomes of the study's other events. That is a rule for a {@link WrittenStudy}.
 */
public final class CompetingEvents {
    private CompetingEvents() {}

    /** Why a model's absolute risks would be too high, if it asks for any and they would. */
    public static Optional<String> objection(Study study, Model model) {
        Estimation how = model.estimation();
        if (model.absoluteRisks().isEmpty() || how.outcome().isEmpty()) {
            return Optional.empty();
        }
        Model competing = how.competing();
        if (competing != null
                && (how.outcome().stream().anyMatch(competing.estimation()::takes)
                        || competing.estimation().outcome().stream().anyMatch(how::takes))) {
            return Optional.of(
                    "the model's outcome and competing.outcome overlap, since a code stands for its subdivisions too. List codes that share none");
        }
        List<String> ignored = Objects.requireNonNullElse(how.assumedAway(), List.of());
        List<String> others = study.eventValues().stream()
                .filter(code -> !how.takes(code) && !ignored.contains(code))
                .filter(code -> competing == null || !competing.estimation().takes(code))
                .toList();
        if (others.isEmpty()) {
            return Optional.empty();
        }
        String listed = "[" + Words.list(others) + "]";
        return Optional.of(
                "the study's other events " + listed + " end follow-up, and a risk that ignores them is too high. "
                        + (competing == null
                                ? "Give the model competing: {outcome: " + listed
                                        + ", formula: ...}, or competing: none to assume them away"
                                : "Add them to competing.outcome, or give competing.ignore: " + listed
                                        + " to assume them away"));
    }

    /**
     * Why a table's event column allows no absolute risks: one code can mean that follow-up ended, but a second means an event.
     *
     * @param censoring its codes that are neither missing nor among the event values
     */
    public static Optional<String> objection(Study study, Collection<String> censoring) {
        return (censoring.size() < 2 ? Stream.<Model>empty() : study.models().values().stream())
                .filter(model ->
                        !model.absoluteRisks().isEmpty() && model.estimation().assumedAway() == null)
                .findFirst()
                .map(model -> "has several codes that are not among eventValues (" + Words.list(censoring)
                        + "). If one is a death, the absolute risks of the model " + model.name()
                        + " are too high: add it to eventValues, and give the model its outcome and competing."
                        + " If all are censoring, give the model competing: none");
    }
}

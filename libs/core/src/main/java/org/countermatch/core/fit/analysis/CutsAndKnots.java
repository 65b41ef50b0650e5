package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.formula.FromData;
import org.countermatch.core.formula.Participants;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Gives a model's functions the cuts, knots and units that they take from the data. */
final class CutsAndKnots {
    /** By function, the number of cases or of controls that it was settled on, whichever is smaller. */
    private final Map<String, Integer> people = new HashMap<>();

    Model of(Model model, Supplier<Members> data, Consumer<String> warn) {
        return of(
                model,
                factor -> true,
                () -> {
                    Members members = data.get();
                    return members.all().isEmpty() ? null : members::participants;
                },
                warn);
    }

    /** The cases and controls as a function of some variables sees them; empty if nobody has those. */
    interface People {
        Optional<Participants> having(List<Variable> inputs);
    }

    /** Settles some of the functions. With nobody at all, it leaves them open. */
    Model of(Model model, Predicate<Term.Factor> wanted, Supplier<@Nullable People> data, Consumer<String> warn) {
        Estimation how = model.estimation();
        List<Term.Factor> open = factors(Stream.concat(
                        model.terms().stream(), how.predict().values().stream().flatMap(List::stream)))
                .filter(factor ->
                        factor.transform() != null && factor.transform().needsData())
                .filter(wanted)
                .toList();
        People members = open.isEmpty() ? null : data.get();
        if (members == null) {
            return model;
        }
        Map<Term.Factor, Term.Factor> settled = new HashMap<>();
        for (Term.Factor factor : open) {
            Transform transform = requireNonNull(factor.transform());
            Participants participants = members.having(factor.inputs()).orElse(null);
            if (participants == null
                    || !Stream.of(participants.cases(), participants.controls())
                            .flatMapToDouble(
                                    rows -> DoubleStream.of(transform.argument().on(rows)))
                            .allMatch(Double::isFinite)) {
                throw new UnfitModelException(transform.argument().text() + " cannot be computed for some members, so "
                        + transform.text() + " cannot be taken from the data.");
            }
            people.put(
                    transform.text(),
                    Math.min(transform.argument().on(participants.cases()).length, participants.weights().length));
            try {
                settled.put(factor, factor.as(transform.settled(participants, warn)));
            } catch (IllegalArgumentException e) {
                throw new UnfitModelException(String.valueOf(e.getMessage()));
            }
        }
        UnaryOperator<List<Term>> replaced = terms -> terms.stream()
                .map(term -> new Term(term.factors().stream()
                        .map(factor -> settled.getOrDefault(factor, factor))
                        .toList()))
                .toList();
        Map<String, List<Term>> predict = new LinkedHashMap<>(how.predict());
        predict.replaceAll((name, terms) -> replaced.apply(terms));
        return model.with(
                replaced.apply(model.formula()),
                model.excess().stream().map(each -> each.map(replaced)).toList(),
                model.fixed(),
                how.withPredict(predict));
    }

    List<FromData> fromData(Model settled) {
        return factors(settled.terms().stream())
                .flatMap(factor -> Stream.ofNullable(factor.transform()))
                .filter(transform -> !transform.needsData())
                .flatMap(transform -> transform.fromData().stream())
                .map(found -> found.among(people.getOrDefault(found.term(), 0)))
                .toList();
    }

    private static Stream<Term.Factor> factors(Stream<Term> terms) {
        return terms.flatMap(term -> term.factors().stream()).distinct();
    }
}

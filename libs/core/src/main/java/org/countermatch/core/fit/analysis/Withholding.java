package org.countermatch.core.fit.analysis;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.RecordVariable;
import org.countermatch.core.study.variable.Variable;

/** Why a live study gives no numbers for a model: it rests on stored data that is in doubt, or on records that have yet to come. */
record Withholding(Estimate.Status status, String reason) {
    static Optional<Withholding> of(Study study, Model model) {
        if (study.doubts().isEmpty() && study.awaitedCodes().isEmpty()) {
            return Optional.empty();
        }
        List<Variable> variables = Stream.concat(
                        model.allVariables().stream(),
                        study.hasDesign() ? study.design().variables().stream() : Stream.empty())
                .toList();
        List<String> awaited = Stream.concat(
                        Stream.ofNullable(study.followUp()).flatMap(rules -> rules.lists().stream()),
                        variables.stream()
                                .flatMap(variable -> variable instanceof RecordVariable coded
                                        ? Stream.of(coded.codes())
                                        : Stream.empty()))
                .filter(study.awaitedCodes()::contains)
                .distinct()
                .toList();
        if (!awaited.isEmpty()) {
            return Optional.of(new Withholding(
                    Estimate.Status.NO_DATA,
                    "The records of " + Words.list(awaited)
                            + " are incomplete. There will be an estimate once they have been sent again."));
        }
        return Stream.concat(Stream.of(Study.FOLLOW_UP), variables.stream().map(Variable::name))
                .flatMap(key -> Stream.of(key, Study.recordsOf(key)))
                .flatMap(key -> Stream.ofNullable(study.doubts().get(key)))
                .findFirst()
                .map(doubt -> new Withholding(Estimate.Status.FAILED, "The estimate is withheld: " + doubt + "."));
    }
}

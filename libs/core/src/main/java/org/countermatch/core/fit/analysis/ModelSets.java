package org.countermatch.core.fit.analysis;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.data.ModelCases;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.procedure.SetCheck;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Varied;

/** Gives a model the sets of its own cases, whose members have the values that it reads. */
final class ModelSets {
    private ModelSets() {}

    /** In order of time. */
    static List<SampledSet> of(Study study, Model model, Collection<SampledSet> sets) {
        List<SampledSet> all = sets.stream().sorted(SampledSet.ORDER).toList();
        all.forEach(set -> SetCheck.against(study, set));
        List<SampledSet> own = ModelCases.of(model, all, ModelCases::codeOf);
        boolean timed = model.reads(Clock.TIME);
        boolean stratified = model.variables().contains(Checks.STRATUM);
        List<Varied> varied = varied(study, model);
        if (!timed && !stratified && varied.isEmpty()) {
            return own;
        }
        List<Variable> outdated = study.carried().stream()
                .filter(variable -> varied.stream()
                        .anyMatch(each -> variable.sources().stream()
                                .anyMatch(source ->
                                        source.name().equals(each.variable().name()))))
                .toList();
        return own.stream()
                .map(set -> set.withMembers(set.members().stream()
                        .map(member -> {
                            Map<String, Object> values = new HashMap<>(member.values());
                            outdated.forEach(variable -> values.remove(variable.name()));
                            varied.forEach(each -> values.compute(
                                    each.variable().name(),
                                    (name, absent) -> member.values().get(each.name())));
                            if (timed) {
                                values.put(Clock.TIME.name(), timeOf(set));
                            }
                            if (stratified) {
                                values.put(Checks.STRATUM.name(), member.stratum());
                            }
                            return member.withValues(values);
                        })
                        .toList()))
                .toList();
    }

    /** Whether it reads some variable otherwise than the study declares it. */
    static boolean isVaried(Study study, Model model) {
        return !varied(study, model).isEmpty();
    }

    private static List<Varied> varied(Study study, Model model) {
        List<Variable> own = model.variables();
        return study.carried().stream()
                .flatMap(variable -> variable instanceof Varied varied && own.contains(varied.variable())
                        ? Stream.of(varied)
                        : Stream.empty())
                .toList();
    }

    private static double timeOf(SampledSet set) {
        Moment time = set.time();
        if (time == null) {
            throw new UnfitModelException("The model uses time, so the sets need a column time.");
        }
        return Term.timeOf(time);
    }
}

package org.countermatch.core.study;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.document.Document;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Family;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelKeys;
import org.countermatch.core.study.model.ModelSetting;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/** A study's models, and what they need beyond its declared variables. */
final class StudyModels {
    private static final int MOST = 50;

    final Map<String, Model> byName;
    private final Map<String, List<String>> warnings = new HashMap<>();

    StudyModels(
            Section study,
            Map<String, Variable> variables,
            @Nullable Design design,
            List<String> eventValues,
            CodeLists codes) {
        ModelSetting setting = new ModelSetting(
                variables,
                design,
                eventValues,
                (variable, key, value) -> Variables.read(
                        study.again(new Document(study.given())
                                .with(value, "variables", variable, key)
                                .asMap()),
                        codes));
        byName = study.named("models", MOST, (all, name) -> {
            if (!Study.NAME.matcher(name).matches() || name.equals("stream")) {
                throw all.error(name, "as a name " + Study.NAME_RULE + ", and not \"stream\"");
            }
            List<String> own = warnings.computeIfAbsent(name, absent -> new ArrayList<>());
            return all.section(name, section -> ModelKeys.read(name, section, setting, own::add));
        });
    }

    List<String> warnings(Model model) {
        return warnings.getOrDefault(model.name(), List.of()).stream()
                .distinct()
                .toList();
    }

    boolean any(Predicate<Estimation> kind) {
        return byName.values().stream().map(Model::estimation).anyMatch(kind);
    }

    Stream<Family.Variation> variations() {
        return byName.values().stream().flatMap(model -> model.family().variations().stream());
    }

    /** The declared variables but those derived from analytes, then the time since entry if anything reads it, and then the variables as they are varied. */
    List<Variable> carried(Collection<Variable> declared) {
        return Stream.of(
                        declared.stream().filter(variable -> variable instanceof Panel || !variable.readsPanel()),
                        Stream.concat(
                                        declared.stream().flatMap(variable -> variable.sources().stream()),
                                        byName.values().stream().flatMap(model -> model.allVariables().stream()))
                                .filter(Clock.SINCE_ENTRY::equals),
                        variations()
                                .map(Family.Variation::varied)
                                .filter(varied -> !declared.contains(varied.variable())))
                .<Variable>flatMap(each -> each)
                .distinct()
                .toList();
    }
}

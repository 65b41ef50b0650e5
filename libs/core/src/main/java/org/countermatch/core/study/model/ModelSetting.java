package org.countermatch.core.study.model;

import java.util.List;
import java.util.Map;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** What a model is read against: the rest of its study. */
public record ModelSetting(
        Map<String, Variable> variables, @Nullable Design design, List<String> eventValues, Family.Varying varying) {
    ModelSetting with(Map<String, Variable> others) {
        return new ModelSetting(others, design, eventValues, varying);
    }
}

package org.countermatch.core.fit.imputation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.sampling.Member;
import org.jspecify.annotations.Nullable;

/** The imputed values, as so many completions of a study's data. It is not for several threads. */
public final class Completions {
    private final SampledCohort data;
    private final Details.Imputed summary;

    /** For each completion, by id, the values that the person lacks. */
    private final List<Map<String, Map<String, Object>>> drawn = new ArrayList<>();

    /** A copy, into which each completion is written in turn. */
    private @Nullable SampledCohort copy;

    Completions(SampledCohort data, Details.Imputed summary) {
        this.data = data;
        this.summary = summary;
    }

    public Details.Imputed summary() {
        return summary;
    }

    /**
     * Does something with each completion, which is valid only during the call.
     *
     * @param ofPeople whether the cohort's rows are completed, and not the members of its sets
     */
    public <T> List<T> map(boolean ofPeople, Function<SampledCohort, T> use) {
        return drawn.stream()
                .map(values -> use.apply(completed(values, ofPeople)))
                .toList();
    }

    void add(Map<String, Map<String, Object>> values) {
        drawn.add(values);
    }

    SampledCohort completed(Map<String, Map<String, Object>> values, boolean ofPeople) {
        if (!ofPeople) {
            return data.with(data.sets.stream()
                    .map(set -> set.withMembers(set.members().stream()
                            .map(member -> completed(member, values))
                            .toList()))
                    .toList());
        }
        copy = copy == null ? new SampledCohort(data.study, Cohort.copyOf(data.people), data.horizon, data.sets) : copy;
        Cohort people = copy.people;
        values.forEach((id, own) ->
                own.forEach((name, value) -> people.values().column(name).set(people.rowOf(id), value)));
        return copy;
    }

    private static Member completed(Member member, Map<String, Map<String, Object>> values) {
        Map<String, Object> own = values.get(member.id());
        if (own == null) {
            return member;
        }
        Map<String, Object> all = new HashMap<>(member.values());
        all.putAll(own);
        return member.withValues(all);
    }
}

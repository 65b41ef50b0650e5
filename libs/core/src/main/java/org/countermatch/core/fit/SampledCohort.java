package org.countermatch.core.fit;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** A cohort with the sets that its study draws from it: all that any of the study's models is fitted to. It is not for several threads. */
public final class SampledCohort {
    public final Study study;
    public final Cohort people;
    public final Horizon horizon;
    public final Collection<SampledSet> sets;
    public final boolean sampleOnly;
    public final Panels panels;

    private @Nullable Inclusion inclusion;
    private final Map<String, Object> shared = new HashMap<>();

    /** The cohort may be empty where the study's models are all conditional, and there are sets. */
    public SampledCohort(Study study, Cohort people, Horizon horizon, Collection<SampledSet> sets) {
        this(study, people, horizon.over(study, people), sets, false, Panels.NONE);
    }

    private SampledCohort(
            Study study,
            Cohort people,
            Horizon horizon,
            Collection<SampledSet> sets,
            boolean sampleOnly,
            Panels panels) {
        this.panels = panels;
        this.study = study;
        this.people = people;
        this.horizon = horizon;
        this.sets = sets;
        this.sampleOnly = sampleOnly;
    }

    /** This cohort as if nobody outside the sets had been measured, for trying a design on a cohort in which everyone has. */
    public SampledCohort measuredInSetsOnly() {
        return new SampledCohort(study, people, horizon, sets, true, panels);
    }

    public SampledCohort with(Panels values) {
        return new SampledCohort(study, people, horizon, sets, sampleOnly, values);
    }

    /** With the same sets, whose members have other values. */
    public SampledCohort with(Collection<SampledSet> others) {
        return new SampledCohort(study, people, horizon, others, sampleOnly, panels);
    }

    public Inclusion inclusion() {
        inclusion = inclusion == null ? Inclusion.of(study, people, horizon, sets) : inclusion;
        return inclusion;
    }

    /** Works out once what is the same in the fits to all analytes of one model's panel. */
    public <T> T shared(String model, Class<T> kind, Supplier<T> work) {
        return kind.cast(shared.computeIfAbsent(model, absent -> work.get()));
    }
}

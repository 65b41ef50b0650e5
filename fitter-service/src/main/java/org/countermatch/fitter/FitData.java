package org.countermatch.fitter;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.service.event.Chunks;

/** What a study's models are fitted to, at one revision: its sets, and its people if the design or some estimator needs them. */
final class FitData {
    final Map<String, SampledSet> sets = new HashMap<>();
    final Cohort people = new Cohort();
    Panels panels = Panels.NONE;
    long revision;

    /** What one revision changes. */
    record Delta(Collection<SampledSet> revised, List<String> withdrawn, List<String> peopleChunks) {
        /** Roughly, in sets. */
        long size() {
            return 1
                    + revised.size()
                    + withdrawn.size()
                    + peopleChunks.stream()
                            .mapToLong(chunk -> chunk.length() / 1000)
                            .sum();
        }
    }

    FitData(long revision) {
        this.revision = revision;
    }

    void advance(Delta delta) {
        delta.withdrawn().forEach(sets::remove);
        delta.revised().forEach(set -> sets.put(set.id(), set));
        Chunks.batches(delta.peopleChunks()).forEachRemaining(people::putAll);
        revision++;
    }
}

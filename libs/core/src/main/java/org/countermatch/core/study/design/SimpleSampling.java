package org.countermatch.core.study.design;

import java.util.List;
import org.countermatch.core.document.Section;

/** A simple random sample of controls for each case. */
public record SimpleSampling(int controls) implements Scheme {
    static SimpleSampling read(Section section) {
        return new SimpleSampling(section.integer("controls", 1, MOST_PER_STRATUM));
    }

    @Override
    public boolean needsBase() {
        return false;
    }

    @Override
    public Use marginal() {
        return Use.ON_REQUEST;
    }

    @Override
    public List<Integer> membersPerCase() {
        return List.of(controls + 1);
    }
}

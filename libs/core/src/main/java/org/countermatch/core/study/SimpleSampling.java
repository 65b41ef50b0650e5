package org.countermatch.core.study;

import org.countermatch.core.document.Section;

/** A simple random sample of controls for each case. */
public record SimpleSampling(int controls) implements Scheme {
    static SimpleSampling read(Section section) {
        return new SimpleSampling(section.integer("controls", 1, MOST_PER_STRATUM));
    }
}

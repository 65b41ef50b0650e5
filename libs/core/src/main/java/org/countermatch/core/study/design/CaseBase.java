package org.countermatch.core.study.design;

import org.countermatch.core.document.Section;

/** So many people per case from the whole base, whether they are cases or not, and then the other cases too. */
public record CaseBase(int controls) implements Scheme {
    static CaseBase read(Section section) {
        return new CaseBase(section.integer("controls", 1, MOST_PER_STRATUM));
    }

    @Override
    public boolean needsBase() {
        return true;
    }

    @Override
    public Use marginal() {
        return Use.NEVER;
    }

    @Override
    public boolean setSizeTellsBaseline() {
        return true;
    }
}

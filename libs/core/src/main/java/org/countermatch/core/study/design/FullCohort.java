package org.countermatch.core.study.design;

/** No sampling: every risk set is used whole. */
public record FullCohort() implements Scheme {
    @Override
    public boolean needsBase() {
        return false;
    }

    @Override
    public Use marginal() {
        return Use.ON_REQUEST;
    }

    @Override
    public boolean takesEveryone() {
        return true;
    }
}

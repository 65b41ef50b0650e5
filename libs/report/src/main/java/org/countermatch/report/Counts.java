package org.countermatch.report;

/** Shows counts of people. Where small ones are hidden the others are rounded, since a total less its other parts would give a hidden one away. */
record Counts(int smallest) {
    boolean exact() {
        return smallest <= 1;
    }

    boolean hidden(long count) {
        return count > 0 && count < smallest;
    }

    long rounded(long count) {
        return Math.round((double) count / smallest) * smallest;
    }

    String of(long count) {
        return hidden(count) ? "<" + smallest : NumberText.fixed((double) rounded(count), 0);
    }

    String of(long count, String one, String many) {
        return of(count) + " " + (count == 1 && exact() ? one : many);
    }

    /** "120 (14%)". The share is made no finer than the counts. */
    String withShare(long count, double share, long total) {
        if (total == 0) {
            return NumberText.NONE;
        }
        if (hidden(count) || hidden(total)) {
            return of(count);
        }
        return of(count) + " ("
                + NumberText.percent(
                        exact() ? share : Math.min(1, (double) rounded(Math.round(share * total)) / rounded(total)))
                + ")";
    }
}

package org.countermatch.report.text;

/** Shows counts of people. Where small ones are hidden the others are rounded, since a total less its other parts would give a hidden one away. */
public record Counts(int smallest) {
    public boolean exact() {
        return smallest <= 1;
    }

    public boolean hidden(long count) {
        return count > 0 && count < smallest;
    }

    public long rounded(long count) {
        return Math.round((double) count / smallest) * smallest;
    }

    public String of(long count) {
        return hidden(count) ? "<" + smallest : NumberText.fixed((double) rounded(count), 0);
    }

    public String of(long count, String one, String many) {
        return of(count) + " " + (count == 1 && exact() ? one : many);
    }

    /** "120 (14%)". The share is made no finer than the counts. */
    public String withShare(long count, double share, long total) {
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

package org.countermatch.core.cohort;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One column of a cohort: numbers as primitives, and levels or series by reference. It is kept in pages, so it grows
 * without copying, and costs nothing where it is empty.
 */
public final class ValueColumn {
    private static final int PAGE_BITS = 11;
    private static final int PAGE = 1 << PAGE_BITS;
    /** The first page starts at this size, since most revisions are of a few people. */
    private static final int FIRST_PAGE = 8;

    private final Map<String, String> levels = new HashMap<>();
    private double[] @Nullable [] numbers = new double[0][];
    private @Nullable Object[] @Nullable [] others = new Object[0][];
    private @Nullable String lastLevel;

    ValueColumn() {}

    /** NaN where there is no number. */
    public double number(int row) {
        double[] page = row >>> PAGE_BITS < numbers.length ? numbers[row >>> PAGE_BITS] : null;
        return page == null || (row & (PAGE - 1)) >= page.length ? Double.NaN : page[row & (PAGE - 1)];
    }

    /** What is there if it is no number. Equal levels are one object. */
    public @Nullable Object other(int row) {
        @Nullable Object[] page = row >>> PAGE_BITS < others.length ? others[row >>> PAGE_BITS] : null;
        return page == null || (row & (PAGE - 1)) >= page.length ? null : page[row & (PAGE - 1)];
    }

    public @Nullable Object get(int row) {
        double number = number(row);
        return Double.isNaN(number) ? other(row) : Double.valueOf(number);
    }

    public boolean has(int row) {
        return !Double.isNaN(number(row)) || other(row) != null;
    }

    /** NaN leaves no value. */
    public void setNumber(int row, double number) {
        putNumber(row, number);
        if (others.length > 0) {
            putOther(row, null);
        }
    }

    public void set(int row, @Nullable Object value) {
        if (value instanceof Double number) {
            setNumber(row, number);
        } else {
            putNumber(row, Double.NaN);
            putOther(row, value instanceof String level ? shared(level) : value);
        }
    }

    void copy(int row, ValueColumn from, int fromRow) {
        double number = from.number(fromRow);
        if (Double.isNaN(number)) {
            set(row, from.other(fromRow));
        } else {
            setNumber(row, number);
        }
    }

    private String shared(String level) {
        if (lastLevel == null || !lastLevel.equals(level)) {
            String known = levels.putIfAbsent(level, level);
            lastLevel = known == null ? level : known;
        }
        return lastLevel;
    }

    private void putNumber(int row, double number) {
        int index = row >>> PAGE_BITS;
        double[] page = index < numbers.length ? numbers[index] : null;
        if (page == null || (row & (PAGE - 1)) >= page.length) {
            if (Double.isNaN(number)) {
                return;
            }
            page = growNumbers(row, page == null ? new double[0] : page);
        }
        page[row & (PAGE - 1)] = number;
    }

    private double[] growNumbers(int row, double[] old) {
        int index = row >>> PAGE_BITS;
        double[] page = Arrays.copyOf(old, pageSize(row));
        Arrays.fill(page, old.length, page.length, Double.NaN);
        numbers = index < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * index + 1);
        numbers[index] = page;
        return page;
    }

    private void putOther(int row, @Nullable Object value) {
        int index = row >>> PAGE_BITS;
        @Nullable Object[] page = index < others.length ? others[index] : null;
        if (page == null || (row & (PAGE - 1)) >= page.length) {
            if (value == null) {
                return;
            }
            page = page == null ? new Object[pageSize(row)] : Arrays.copyOf(page, pageSize(row));
            others = index < others.length ? others : Arrays.copyOf(others, 2 * index + 1);
            others[index] = page;
        }
        page[row & (PAGE - 1)] = value;
    }

    private static int pageSize(int row) {
        return row >= PAGE / 4 ? PAGE : Math.max(FIRST_PAGE, 4 * row);
    }
}

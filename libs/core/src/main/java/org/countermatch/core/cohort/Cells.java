package org.countermatch.core.cohort;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One column of a cohort. It is kept in pages, so it grows without copying, and costs nothing where it is empty. */
final class Cells {
    private static final int PAGE_BITS = 11;
    private static final int PAGE = 1 << PAGE_BITS;

    private final Map<String, String> levels = new HashMap<>();
    private double[] @Nullable [] numbers = new double[0][];
    private @Nullable Object[] @Nullable [] others = new Object[0][];

    /** NaN where there is no number. */
    double number(int row) {
        double[] page = row >>> PAGE_BITS < numbers.length ? numbers[row >>> PAGE_BITS] : null;
        return page == null ? Double.NaN : page[row & (PAGE - 1)];
    }

    @Nullable
    Object get(int row) {
        double number = number(row);
        return Double.isNaN(number) ? other(row) : Double.valueOf(number);
    }

    void setNumber(int row, double number) {
        int index = row >>> PAGE_BITS;
        if (Double.isNaN(number) && Double.isNaN(number(row))) {
            return;
        }
        numbers = index < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * index + 1);
        double[] page = numbers[index];
        if (page == null) {
            page = new double[PAGE];
            Arrays.fill(page, Double.NaN);
            numbers[index] = page;
        }
        page[row & (PAGE - 1)] = number;
    }

    void set(int row, @Nullable Object value) {
        double number = value instanceof Double given ? given : Double.NaN;
        setNumber(row, number);
        Object other = value instanceof String level
                ? levels.computeIfAbsent(level, first -> first)
                : Double.isNaN(number) ? value : null;
        if (other != null || other(row) != null) {
            int index = row >>> PAGE_BITS;
            others = index < others.length ? others : Arrays.copyOf(others, 2 * index + 1);
            @Nullable Object[] page = others[index] == null ? new Object[PAGE] : others[index];
            others[index] = page;
            page[row & (PAGE - 1)] = other;
        }
    }

    private @Nullable Object other(int row) {
        @Nullable Object[] page = row >>> PAGE_BITS < others.length ? others[row >>> PAGE_BITS] : null;
        return page == null ? null : page[row & (PAGE - 1)];
    }
}

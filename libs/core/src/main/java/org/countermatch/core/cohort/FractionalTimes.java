package org.countermatch.core.cohort;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.countermatch.core.study.NearTies;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** A changing cohort's entries and exits that are not whole numbers, from which its {@link MergedTimes} follow. */
public final class FractionalTimes {
    private final Study study;
    private double[] sorted = new double[0];
    private DoubleStream.Builder added = DoubleStream.builder();
    private DoubleStream.Builder removed = DoubleStream.builder();
    private MergedTimes merged = MergedTimes.of(sorted);

    public FractionalTimes(Study study, Cohort people) {
        this.study = study;
        TimeAxis axis = new TimeAxis(people, study.timescale(), MergedTimes.DISTINCT);
        for (int row = 0; row < people.size(); row++) {
            list(axis, row, added);
        }
    }

    /** Takes someone's follow-up with no times merged, which is null while they are not enrolled. */
    public void replace(@Nullable FollowUp before, @Nullable FollowUp after) {
        list(before, removed);
        list(after, added);
    }

    /** The times to draw and fit with. */
    public MergedTimes merged() {
        return study.nearTies() == NearTies.DISTINCT ? MergedTimes.DISTINCT : mergeable();
    }

    /** Those that a study which merges near ties would have. */
    public MergedTimes mergeable() {
        double[] more = added.build().sorted().toArray();
        double[] fewer = removed.build().sorted().toArray();
        added = DoubleStream.builder();
        removed = DoubleStream.builder();
        if (!Arrays.equals(more, fewer)) {
            double[] all = new double[sorted.length + more.length - fewer.length];
            for (int i = 0, j = 0, gone = 0, size = 0; i < sorted.length || j < more.length; ) {
                double time = j == more.length || (i < sorted.length && sorted[i] <= more[j]) ? sorted[i++] : more[j++];
                if (gone < fewer.length && fewer[gone] == time) {
                    gone++;
                } else {
                    all[size++] = time;
                }
            }
            sorted = all;
            merged = MergedTimes.of(all);
        }
        return merged;
    }

    private static void list(TimeAxis axis, int row, DoubleStream.Builder times) {
        if (axis.people().hasSpells(row)) {
            list(axis.followUp(row), times);
        } else if (axis.people().isEnrolled(row)) {
            list(axis.entry(row), times);
            list(axis.exit(row), times);
        }
    }

    private static void list(@Nullable FollowUp person, DoubleStream.Builder times) {
        for (FollowUp.Stretch stretch : person == null ? List.<FollowUp.Stretch>of() : person.stretches()) {
            list(stretch.entry(), times);
            list(stretch.exit(), times);
        }
    }

    private static void list(double time, DoubleStream.Builder times) {
        if (time != Math.rint(time)) {
            times.add(time);
        }
    }
}

package org.countermatch.core.sampling.live;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.sampling.WorkItem;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;

/** What a sample's summary and its worklist need to know of people, kept up as they change. */
public final class PeopleTally {
    /** Someone in the sample has one of the first three. */
    public enum Mark {
        MEASURED(1),
        TO_MEASURE(2),
        UNMEASURABLE(4),
        UNUSED_MEASUREMENT(8),
        NO_TIME_AT_RISK(16),
        EVENT_WITH_NO_TIME_AT_RISK(32);

        final int bit;

        Mark(int bit) {
            this.bit = bit;
        }
    }

    private final TimeAxis axis;
    private final Cohort people;
    private final PublishedSets sample;
    private final boolean wholeCohort;
    private final List<Variable> costly;
    private final List<Variable> asked;

    /** By row, the bits of its marks. */
    private byte[] marks;
    /** By such bits, how many rows have just those. */
    private final int[] counts = new int[1 << Mark.values().length];

    /** Counts everyone. */
    public PeopleTally(Study study, TimeAxis axis, PublishedSets sample) {
        this.axis = axis;
        this.sample = sample;
        people = axis.people();
        wholeCohort = study.design().wholeCohort();
        costly = study.variables().values().stream().filter(Variable::measured).toList();
        asked = Stream.ofNullable(study.design().asked()).toList();
        marks = new byte[people.size()];
        for (int row = 0; row < people.size(); row++) {
            recount(row);
        }
    }

    /** Counts a person anew, whose record or place in the sample has changed. */
    public void recount(int row) {
        boolean enrolled = people.isEnrolled(row);
        boolean noTime = enrolled && !(axis.entry(row) < axis.exit(row));
        int bits = noTime
                ? Mark.NO_TIME_AT_RISK.bit | (people.hasEvent(row) ? Mark.EVENT_WITH_NO_TIME_AT_RISK.bit : 0)
                : 0;
        if (wholeCohort ? enrolled && !noTime : sample.hasSettledMember(row)) {
            bits |= progress(row, costly).bit;
        } else if (sample.hasMember(row) || sample.wasAsked(row)) {
            bits |= progress(row, asked).bit;
        } else if (hasMeasurement(row)) {
            bits |= Mark.UNUSED_MEASUREMENT.bit;
        }
        marks = row < marks.length ? marks : Arrays.copyOf(marks, row + row / 2 + 1);
        counts[marks[row]]--;
        counts[bits]++;
        marks[row] = (byte) bits;
    }

    public boolean has(Mark mark, int row) {
        return row < marks.length && (marks[row] & mark.bit) != 0;
    }

    /** Of someone who is in the sample. */
    public Mark progress(int row) {
        return has(Mark.MEASURED, row)
                ? Mark.MEASURED
                : has(Mark.UNMEASURABLE, row) ? Mark.UNMEASURABLE : Mark.TO_MEASURE;
    }

    int count(Mark mark) {
        return IntStream.range(0, counts.length)
                .filter(bits -> (bits & mark.bit) != 0)
                .map(bits -> counts[bits])
                .sum();
    }

    /** Of someone who was only asked, the sample needs only the stratum. Nor does an open set yet need more, which would mark out its cases. */
    public List<WorkItem> toMeasure(int row) {
        return !has(Mark.TO_MEASURE, row)
                ? List.of()
                : (wholeCohort || sample.hasSettledMember(row) ? costly : asked)
                        .stream()
                                .filter(variable ->
                                        !variable.collected(people.data(row)) && people.canMeasure(row, variable))
                                .map(Variable::name)
                                .sorted()
                                .map(variable -> new WorkItem(people.id(row), variable))
                                .toList();
    }

    private boolean hasMeasurement(int row) {
        for (int i = 0; i < costly.size(); i++) {
            if (costly.get(i).collected(people.data(row))) {
                return true;
            }
        }
        return false;
    }

    private Mark progress(int row, List<Variable> wanted) {
        Mark progress = Mark.MEASURED;
        for (int i = 0; i < wanted.size(); i++) {
            if (!wanted.get(i).collected(people.data(row))) {
                if (people.canMeasure(row, wanted.get(i))) {
                    return Mark.TO_MEASURE;
                }
                progress = Mark.UNMEASURABLE;
            }
        }
        return progress;
    }
}

package org.countermatch.cohort.study;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.countermatch.cohort.records.StoredDoubts;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.OpenExits;
import org.countermatch.core.records.EarlyRecords;
import org.countermatch.core.study.Study;

/**
 * What the offline command would refuse in a study's stored data. An upload that brings such a thing is refused too, but it can
 * come to light later, or have been stored by an earlier release. The sets then stay, and the estimates that rest on it are withheld.
 */
public final class Doubts {
    private Doubts() {}

    /** The study with its present doubts. The people have to be written. */
    static Study noted(Study study, StudyRow row, StoredPeople people) {
        Tallies tallies = people.tallies(row);
        Map<String, String> doubts = new TreeMap<>(new StoredLevels(row, study, people).doubts());
        tallies.suspects(study).forEach((key, suspects) -> doubts.put(key, suspects.problem()));
        doubts.putAll(StoredDoubts.ofRecords(study));
        if (!tallies.early.isEmpty()) {
            doubts.put(Study.FOLLOW_UP, EarlyRecords.problem(tallies.early.keySet()));
        }
        if (tallies.undated > 0) {
            doubts.put(
                    Study.FOLLOW_UP,
                    Words.count(tallies.undated, "person has", "people have")
                            + " a date that stands for none, such as 9999-12-31, as a birth, an entry, the time of an event,"
                            + " or the start of a history or an exposure. Send their rows again with the true date, or retract them");
        }
        ofOpenExits(row, tallies).ifPresent(problem -> doubts.put(Study.FOLLOW_UP, problem));
        if (!doubts.containsKey(Study.FOLLOW_UP) && row.completeThrough == null && tallies.open > 0) {
            ofLastDate(study, row, people).ifPresent(problem -> doubts.put(Study.FOLLOW_UP, problem));
        }
        return study.withDoubts(doubts);
    }

    /** Empty unless exits are open among plain numbers, with nothing to end them. */
    public static Optional<String> ofOpenExits(StudyRow row, Tallies tallies) {
        return row.completeThrough == null && Boolean.FALSE.equals(row.dates) && tallies.open > 0
                ? Optional.of(OpenExits.problem(tallies.open))
                : Optional.empty();
    }

    /** It reads the people only if a future exit has been stored, and then forgets one that is gone. */
    private static Optional<String> ofLastDate(Study study, StudyRow row, StoredPeople people) {
        LocalDate today = LocalDate.now(ZoneOffset.UTC);
        if (!(people.numbers(row).latestExit() > (double) today.toEpochDay() + 1)) {
            return Optional.empty();
        }
        row.numbers = null;
        people.numbers(row);
        return OpenExits.doubt(row.horizon().over(study, people.all(row.id, false)), today);
    }
}

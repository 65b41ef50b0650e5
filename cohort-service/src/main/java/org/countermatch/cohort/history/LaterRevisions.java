package org.countermatch.cohort.history;

import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;

/** Finds what has happened since a revision that is to be reverted, so that a refusal can name it. */
public record LaterRevisions(History history, long number) {
    private static final int MOST_NAMED = 5;

    /** The revert that took it back, unless that has been taken back in turn. */
    public Optional<Long> revert() {
        return numbers("select number from revision where study = ? and undoes = ?").stream()
                .filter(revert -> new LaterRevisions(history, revert).revert().isEmpty())
                .findFirst();
    }

    /** The latest that moved complete-through. */
    public List<Long> ofHorizon() {
        return numbers(
                        "select number from (select number, complete_through, lag(complete_through) over (order by number) earlier"
                                + " from revision where study = ? and number >= ?) moves where complete_through is distinct from earlier")
                .stream()
                .limit(1)
                .toList();
    }

    /** The latest whose definition of the study differs so from the one before. */
    public List<Long> ofStudy(BiPredicate<Study, Study> differ) {
        return numbers("select number from revision where study = ? and number > ? and definition is not null").stream()
                .filter(later -> differ.test(history.definition(later - 1), history.definition(later)))
                .limit(1)
                .toList();
    }

    /** The latest that changed a part of a person that this one changed too. */
    public List<Long> ofPerson(String id) {
        Person before = stood(id, number - 1);
        Person after = stood(id, number);
        return history
                .sql()
                .query(
                        "select since from (select since from person where study = ? and id = ? union select since from person_past"
                                + " where study = ? and id = ?) changes where since > ? order by 1 desc",
                        row -> row.getLong(1),
                        history.study(),
                        id,
                        history.study(),
                        id,
                        number)
                .stream()
                .filter(later -> Undoing.overlap(before, after, stood(id, later - 1), stood(id, later)))
                .limit(1)
                .toList();
    }

    /** The latest few that changed any of what their receipts count under this name. */
    public List<Long> counting(String name) {
        return history.sql()
                .query(
                        "select number from revision where study = ? and number > ? and (counts::jsonb ->> ?)::bigint > 0 order by 1 desc limit "
                                + MOST_NAMED,
                        row -> row.getLong(1),
                        history.study(),
                        number,
                        name);
    }

    private Person stood(String id, long revision) {
        return history.people(revision, List.of(id)).getOrDefault(id, Person.unknown(id));
    }

    /** Latest first. The query takes the study and this revision. */
    private List<Long> numbers(String query) {
        return history.sql().query(query + " order by 1 desc", row -> row.getLong(1), history.study(), number);
    }
}

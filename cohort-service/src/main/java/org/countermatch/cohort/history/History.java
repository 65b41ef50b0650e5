package org.countermatch.cohort.history;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.RefusalException;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.hibernate.StatelessSession;
import org.hibernate.query.SelectionQuery;
import org.jspecify.annotations.Nullable;

/** A study's revisions, and its people as each left them. It works in the caller's transaction. */
public record History(StatelessSession session, Sql sql, String study) {
    /** Takes the study and the revision; and then the study, and the revision twice. */
    private static final String PEOPLE = """
            (select id, record, observed from person where study = ? and coalesce(since, 0) <= ?
             union all
             select id, record, observed from person_past where study = ? and coalesce(since, 0) <= ? and ? < until) stood
            """;

    /** No value of a variable is a list, so this is found in no other record. */
    private static final String ADOPTS = "strpos(record, '\"adopted\":[\"') > 0";

    /** With no definition where that has not changed. */
    public void add(
            long number,
            String caller,
            String cause,
            Map<String, Long> counts,
            @Nullable String definition,
            @Nullable String completeThrough) {
        RevisionRow row = new RevisionRow();
        row.study = study;
        row.number = number;
        row.time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        row.caller = caller;
        row.cause = cause;
        row.counts = Json.write(counts);
        row.definition = definition;
        row.completeThrough = completeThrough;
        session.insert(row);
    }

    public void noteRevert(long number, long undone) {
        sql.update("update revision set undoes = ? where study = ? and number = ?", undone, study, number);
    }

    public SelectionQuery<RevisionRow> all() {
        return session.createSelectionQuery("from Revision where study = :study order by number", RevisionRow.class)
                .setParameter("study", study);
    }

    /** Refuses one that there never was, or whose data is not known since some later revision kept no history. */
    public RevisionRow served(long number, long latest) {
        RevisionRow row = session.get(RevisionRow.class, new RevisionRow.Key(study, number));
        if (row == null) {
            throw new RefusalException(
                    RefusalException.Reason.UNKNOWN,
                    "The study's history has no revision " + number + ". It runs from "
                            + sql.number("select min(number) from revision where study = ?", study) + " to " + latest
                            + ".");
        }
        // A rebuild may skip numbers, and changes no data.
        if (sql.number(
                                "select count(*) from revision r where study = ? and number > ? and cause <> 'rebuild' and not exists (select from revision where study = r.study and number = r.number - 1)",
                                study,
                                number)
                        > 0
                || sql.number("select max(number) from revision where study = ?", study) < latest) {
            throw new RefusalException(
                    RefusalException.Reason.CONFLICT,
                    "Revision " + number
                            + " cannot be had, since a later one was written by a release that kept no history.");
        }
        return row;
    }

    /** True too of a study from a release that kept no history. */
    public boolean beganBefore(Instant time) {
        return all().setMaxResults(1)
                .getResultStream()
                .allMatch(first -> first.time == null || first.time.isBefore(time));
    }

    public Study definition(long number) {
        return Json.read(
                session.createSelectionQuery(
                                "select definition from Revision where study = :study and number <= :number and definition is not null order by number desc",
                                String.class)
                        .setParameter("study", study)
                        .setParameter("number", number)
                        .setMaxResults(1)
                        .getSingleResult(),
                Study.class);
    }

    /** Moves the present rows of these people into the past, for a revision to replace them. */
    public void retire(List<String> ids, long revision) {
        Sql.batches(ids)
                .forEach(batch -> sql.update(
                        "with gone as (delete from person where study = ? and id = any(?) returning *)"
                                + " insert into person_past select study, id, since, ?, record, observed from gone where coalesce(since, 0) < ? on conflict do nothing",
                        study,
                        batch.toArray(String[]::new),
                        revision,
                        revision));
    }

    /** Everyone as a revision left them, in the order of their ids, each with their row as it was sent. */
    public void forEachPerson(long number, Consumer<Person> action) {
        sql.forEach(
                "select record, observed from " + PEOPLE + " order by id",
                row -> action.accept(asSent(row.getString(1), row.getString(2))),
                study,
                number,
                study,
                number,
                number);
    }

    /** Some people as a revision left them. Someone who was not known then is absent. */
    public Map<String, Person> people(long number, List<String> ids) {
        return sql
                .query(
                        "select record, observed from " + PEOPLE + " where id = any(?)",
                        row -> asSent(row.getString(1), row.getString(2)),
                        study,
                        number,
                        study,
                        number,
                        number,
                        ids.toArray(String[]::new))
                .stream()
                .collect(Collectors.toMap(Person::id, person -> person));
    }

    public Ids changedBy(long number) {
        Ids ids = new Ids();
        sql.forEachText(
                "select id from person where study = ? and since = ? union select id from person_past where study = ? and since = ? order by 1",
                ids::add,
                study,
                number,
                study,
                number);
        return ids;
    }

    /** Returns those who had a past. */
    public Set<String> erase(List<String> ids) {
        Set<String> found = new HashSet<>();
        for (String table : List.of("person_past", "record_past")) {
            found.addAll(sql.query(
                    "delete from " + table + " where study = ? and id = any(?) returning id",
                    row -> row.getString(1),
                    study,
                    ids.toArray(String[]::new)));
        }
        return found;
    }

    /** Takes some people out of the sets that were adopted, now and in the past. Returns those who were in any. */
    public Set<String> eraseAsControls(Set<String> ids) {
        Set<String> found = new HashSet<>();
        for (String table : List.of("person", "person_past")) {
            for (String record : sql.query(
                    "select distinct record from " + table + " where study = ? and " + ADOPTS,
                    row -> row.getString(1),
                    study)) {
                Person person = Json.read(record, Person.class);
                Map<Boolean, List<String>> erased =
                        person.adopted().stream().collect(Collectors.partitioningBy(ids::contains));
                if (!requireNonNull(erased.get(true)).isEmpty()) {
                    found.addAll(erased.get(true));
                    sql.update(
                            "update " + table + " set record = ? where study = ? and id = ? and record = ?",
                            Json.write(person.withAdopted(requireNonNull(erased.get(false)))),
                            study,
                            person.id(),
                            record);
                }
            }
        }
        return found;
    }

    public boolean hasAdoptedSets() {
        return sql.number(
                        "select count(*) from (select from person where study = ? and " + ADOPTS + " limit 1) first",
                        study)
                > 0;
    }

    public void eraseAll() {
        Stream.of("revision", "person_past", "record_past", "erased_person").forEach(table -> sql.clear(table, study));
    }

    private static Person asSent(String record, @Nullable String observed) {
        Person person = Json.read(record, Person.class);
        return observed == null
                ? person
                : person.withSubject(Json.read(observed, Person.class).subject());
    }
}

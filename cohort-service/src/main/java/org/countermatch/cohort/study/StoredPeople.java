package org.countermatch.cohort.study;

import jakarta.enterprise.context.ApplicationScoped;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.countermatch.cohort.history.ErasedIds;
import org.countermatch.cohort.history.History;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.panel.StoredPanels;
import org.countermatch.cohort.slips.StoredNumbers;
import org.countermatch.core.Moment;
import org.countermatch.core.RefusalException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.countermatch.io.json.PeopleJson;
import org.countermatch.service.database.CopyRows;
import org.countermatch.service.database.Sql;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Reads and writes the stored people of a study, in the caller's transaction. */
@ApplicationScoped
public class StoredPeople {
    private static final String COLUMNS = "study, id, failed, dates, record, versions, observed, source, since";

    private final StatelessSession session;

    private final Sql sql;

    StoredPeople(StatelessSession session, Sql sql) {
        this.sql = sql;
        this.session = session;
    }

    public Map<String, PersonRow> find(String study, List<String> ids) {
        Map<String, PersonRow> rows = new HashMap<>();
        for (List<String> batch : Sql.batches(ids)) {
            sql.forEach(
                    "select " + COLUMNS + " from person where study = ? and id = any(?)",
                    found -> rows.put(found.getString("id"), row(found)),
                    study,
                    batch.toArray(String[]::new));
        }
        return rows;
    }

    private static PersonRow row(ResultSet found) throws SQLException {
        PersonRow row = new PersonRow();
        row.study = found.getString("study");
        row.id = found.getString("id");
        row.failed = found.getBoolean("failed");
        row.dates = found.getObject("dates", Boolean.class);
        row.record = found.getString("record");
        row.versions = found.getString("versions");
        row.observed = found.getString("observed");
        row.source = found.getString("source");
        row.since = found.getObject("since", Long.class);
        return row;
    }

    /** Those of some people who are stored. */
    public List<Person> some(String study, List<String> ids) {
        return find(study, ids).values().stream().map(PersonRow::person).toList();
    }

    public PersonRow stored(String study, String id) {
        PersonRow row = find(study, List.of(id)).get(id);
        if (row == null) {
            throw new RefusalException(
                    RefusalException.Reason.UNKNOWN, "The study has nobody with the id " + Words.quote(id) + ".");
        }
        return row;
    }

    public boolean any(String study) {
        return sql.number("select count(*) from (select from person where study = ? order by id limit 1) first", study)
                > 0;
    }

    public Cohort all(String study, boolean casesOnly) {
        Cohort cohort = new Cohort();
        forEachRecord(study, casesOnly, record -> PeopleJson.put(record, cohort));
        return cohort;
    }

    /** For the study's next revision. */
    public SpecimenResults specimens(StudyRow row) {
        return new SpecimenResults(session, sql, row.id, row.revision + 1);
    }

    /** Those who have some mark of being impossible to measure, in the order of their ids. */
    public List<Person> unmeasurable(String study) {
        return sql.query(
                "select record from person where study = ? and strpos(record, '\"unmeasurable\":') > 0 order by id",
                row -> Json.read(row.getString(1), Person.class),
                study);
    }

    void forEachRecord(String study, boolean casesOnly, Consumer<String> action) {
        sql.forEachText("select record from person where study = ?" + (casesOnly ? " and failed" : ""), action, study);
    }

    /** Everyone who is stored, or with a source those who were pulled from it. */
    public Ids ids(String study, @Nullable String source) {
        Ids ids = new Ids();
        sql.forEachText(
                "select id from person where study = ? and (?::text is null or source = ?) order by id",
                ids::add,
                study,
                source,
                source);
        return ids;
    }

    public StoredPanels panels(String study) {
        return new StoredPanels(sql, study);
    }

    boolean hasAdoptedSets(String study) {
        return history(study).hasAdoptedSets();
    }

    public History history(String study) {
        return new History(session, sql, study);
    }

    public ErasedIds erased(StudyRow row) {
        return new ErasedIds(sql, row.id, row.salt);
    }

    /** Counts the stored people, unless the study's row has the counts. */
    public StoredNumbers numbers(StudyRow row) {
        if (row.numbers != null) {
            return Json.read(row.numbers, StoredNumbers.class);
        }
        StoredNumbers numbers = new StoredNumbers();
        history(row.id).forEachPerson(Long.MAX_VALUE, person -> numbers.add(person, 1));
        row.numbers = Json.write(numbers);
        return numbers;
    }

    /** Counts the stored people, unless the study's row has the tallies. */
    public Tallies tallies(StudyRow row) {
        if (row.tallies != null) {
            return Json.read(row.tallies, Tallies.class);
        }
        Study study = row.study();
        Rereading rereading = new Rereading(study, Map.of());
        Tallies tallies = new Tallies();
        history(row.id).forEachPerson(Long.MAX_VALUE, person -> tallies.add(study, rereading, person, 1));
        row.tallies = Json.write(tallies);
        return tallies;
    }

    /** A study that was erased and made again goes on counting. */
    public long firstRevision(String study) {
        return 1 + sql.number("select max(revision) from erased_study where id = ?", study);
    }

    boolean anyObserved(String study) {
        return sql.number(
                        "select count(*) from (select from person where study = ? and observed is not null limit 1) first",
                        study)
                > 0;
    }

    /** Needs no database, and so no particular thread. */
    public static CopyRows encode(List<PersonRow> rows) {
        return CopyRows.of(
                rows,
                row -> Arrays.asList(
                        row.study,
                        row.id,
                        row.failed,
                        row.dates,
                        row.record,
                        row.versions,
                        row.observed,
                        row.source,
                        row.since));
    }

    /** {@code known} has the ids of those rows that are still stored. */
    public void write(String study, CopyRows rows, List<String> known) {
        sql.delete("person", study, known);
        sql.copy("person (" + COLUMNS + ")", rows);
    }

    /** A study's times can turn from numbers into dates only when nothing of the other kind is left. */
    public boolean adoptKind(StudyRow row, Moment time) {
        if (row.dates == null || row.dates != time.date()) {
            Moment horizon = row.horizon().completeThrough();
            if ((horizon != null && horizon.date() != time.date())
                    || (row.dates != null
                            && sql.number(
                                            "select count(*) from person where study = ? and dates = ?",
                                            row.id,
                                            !time.date())
                                    > 0)) {
                return false;
            }
            row.dates = time.date();
        }
        return true;
    }
}

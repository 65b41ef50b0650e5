package org.countermatch.cohort;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Person;
import org.countermatch.messaging.Sql;
import org.countermatch.web.Problem;
import org.hibernate.StatelessSession;

/** Reads the stored people of a study, in the caller's transaction. */
@ApplicationScoped
class People {
    private final StatelessSession session;

    People(StatelessSession session) {
        this.session = session;
    }

    Map<String, PersonRow> find(String study, List<String> ids) {
        Map<String, PersonRow> rows = new HashMap<>();
        for (List<String> batch : Sql.batches(ids)) {
            session.createSelectionQuery("from Person where study = :study and id in :ids", PersonRow.class)
                    .setParameter("study", study)
                    .setParameterList("ids", batch)
                    .getResultList()
                    .forEach(row -> rows.put(row.id, row));
        }
        return rows;
    }

    PersonRow stored(String study, String id) {
        PersonRow row = find(study, List.of(id)).get(id);
        if (row == null) {
            throw Problem.notFound("The study has nobody with the id " + Words.quote(id) + ".");
        }
        return row;
    }

    List<Person> all(String study, boolean casesOnly) {
        try (Stream<PersonRow> rows = session.createSelectionQuery(
                        "from Person where study = :study" + (casesOnly ? " and failed" : ""), PersonRow.class)
                .setParameter("study", study)
                .setFetchSize(1000)
                .getResultStream()) {
            return rows.map(PersonRow::person).toList();
        }
    }

    /** Whether anyone's times are of this kind. */
    boolean anyWithDates(String study, boolean dates) {
        return !session.createSelectionQuery(
                        "select id from Person where study = :study and dates = :dates", String.class)
                .setParameter("study", study)
                .setParameter("dates", dates)
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }
}

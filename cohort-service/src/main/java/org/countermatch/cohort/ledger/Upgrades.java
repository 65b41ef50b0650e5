package org.countermatch.cohort.ledger;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.cohort.study.Rereading;
import org.countermatch.cohort.study.Revisions;
import org.countermatch.cohort.study.StoredLevels;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.RecordWrites;
import org.countermatch.core.study.NearTies;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Attempts;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.event.Event;
import org.countermatch.service.work.StudyLoop;

/**
 * Gives each study that an earlier release stored one revision, in which today's rules are applied to it. Its people are read
 * again, the sampler revises each set that it would draw or weight otherwise, and the fitter refits.
 */
@Singleton
public class Upgrades extends StudyLoop {
    /** A release raises it if stored data, sets or estimates come out differently under it. */
    static final int EDITION = 1;

    private static final String UPGRADE = "upgrade";
    private static final int DAYS_SHOWN = 30;

    private final Ledger ledger;
    private final RecordWrites records;
    private final Revisions revisions;
    private final StoredPeople people;
    private final Sql sql;
    private final Attempts attempts;

    /** What a study's status says of its upgrade, and from which day. */
    record Notice(String day, List<String> warnings) {}

    Upgrades(
            Ledger ledger, RecordWrites records, Revisions revisions, StoredPeople people, Sql sql, Attempts attempts) {
        super("upgrades", UPGRADE, (study, cause) -> {});
        this.ledger = ledger;
        this.records = records;
        this.revisions = revisions;
        this.people = people;
        this.sql = sql;
        this.attempts = attempts;
    }

    public static List<String> warnings(StudyRow row, LocalDate today) {
        if (row.edition < EDITION) {
            return List.of("An earlier release stored this study, and it has yet to be revised for this one. Do not use"
                    + " its estimates until then. If this stays, cohort-service's log has the cause.");
        }
        Notice notice = row.upgrade == null ? null : Json.read(row.upgrade, Notice.class);
        return notice == null
                        || LocalDate.parse(notice.day()).plusDays(DAYS_SHOWN).isBefore(today)
                ? List.of()
                : notice.warnings();
    }

    /** It goes on looking, since an old replica can still create a study. */
    @Override
    protected List<String> due() {
        return sql.query("select id from study where edition < ?", row -> row.getString(1), EDITION);
    }

    @Override
    protected boolean work(String study) {
        return attempts.run(
                UPGRADE,
                study,
                "to " + EDITION,
                () -> QuarkusTransaction.requiringNew().call(() -> upgrade(ledger.lock(study))));
    }

    private boolean upgrade(StudyRow row) {
        if (row.edition >= EDITION) {
            return false;
        }
        Study study = row.study().withNearTiesByDefault(NearTies.MERGED);
        row.definition = Json.write(study);
        row.forgetCounts();
        RevisionWriter revision = revisions.begin(row);
        revision.add(new Event.StudyUpgraded(EDITION));
        List<String> ofRecords = records.upgrade(row);
        Rereading rereading = new Rereading(study, new StoredLevels(row, study, people).settled());
        Map<String, Long> counts = ledger.reread(row, study, rereading, revision);
        row.edition = EDITION;
        row.upgrade = Json.write(new Notice(
                LocalDate.now(ZoneOffset.UTC).toString(),
                Stream.concat(notes(study, row, rereading, counts).stream(), ofRecords.stream())
                        .toList()));
        revisions.commit(row, new Revisions.Cause(UPGRADE, "", counts), true, revision);
        return true;
    }

    private static List<String> notes(Study study, StudyRow row, Rereading rereading, Map<String, Long> counts) {
        List<String> notes = new ArrayList<>();
        notes.add("Revision " + (row.revision + 1) + " was made by an upgrade, which worked out the sets and the"
                + " estimates again. They may differ from earlier ones: the study's changes list any control that was"
                + " replaced, and the release's changelog says why.");
        if (!counts.isEmpty()) {
            notes.add("The upgrade read the stored data again: " + Receipt.summary(counts) + "."
                    + (rereading.changes().isEmpty()
                            ? ""
                            : " It found that " + String.join("; ", rereading.changes()) + "."));
        }
        if (row.people > 0 && !study.names(SubjectColumn.EVENT_DATE) && !study.hasCodedOutcome()) {
            boolean codes = study.eventValues().stream().anyMatch(code -> code.matches("\\p{L}\\d[\\w.]*"));
            notes.add("Only who is a case was stored, so the upgrade could not read the event column again. Send the"
                    + " subjects again if it had missing values"
                    + (codes ? ", or subcodes of the eventValues, such as C34.1 for C34" : "")
                    + ": those people were stored as censored.");
        }
        return notes;
    }
}

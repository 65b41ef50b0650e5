package org.countermatch.cohort.panel;

import java.util.List;
import java.util.function.UnaryOperator;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.Readout;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.service.database.Sql;
import org.countermatch.service.database.StoredAnalytes;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.event.ReadoutRecord;

/** What one revision does to a study's panels. It keeps what it replaces, sends its events as it goes, and needs the study's lock. */
public final class PanelChanges {
    public final StoredPanels stored;
    public final RevisionWriter events;

    private final Sql sql;
    private final String study;
    private final long revision;
    private int changed;

    public PanelChanges(StoredPanels stored, long revision, RevisionWriter events) {
        this.stored = stored;
        this.revision = revision;
        this.events = events;
        sql = stored.sql();
        study = stored.study();
    }

    /** How many people's readouts differ, counted once for each panel. */
    public int changed() {
        return changed;
    }

    /** Stores a list that may have grown. Its values have to be changed first, since a list alone makes no revision. */
    public void list(String panel, AnalyteList analytes) {
        int known = stored.analytes(panel).size();
        if (changed > 0 && analytes.size() > known) {
            new StoredAnalytes(sql, study).put(panel, analytes.assays());
            events.addAnalytes(panel, analytes.assays(), known);
        }
    }

    /** At most once for each person and panel. Returns what is to stand among the person's measurements. */
    public Amendment.Measurement edit(String panel, String id, UnaryOperator<List<Readout>> change) {
        List<Readout> before = stored.of(panel, id, revision);
        List<Readout> after = change.apply(before);
        List<String> records = ReadoutRecord.write(panel, id, after);
        if (!records.equals(ReadoutRecord.write(panel, id, before))) {
            sql.update(
                    "update readouts set until = ? where study = ? and panel = ? and id = ? and until is null",
                    revision,
                    study,
                    panel,
                    id);
            if (!after.isEmpty()) {
                sql.update(
                        "insert into readouts values (?, ?, ?, ?, null, ?, ?)",
                        study,
                        panel,
                        id,
                        revision,
                        after.stream()
                                .mapToInt(readout -> readout.values().length)
                                .sum(),
                        String.join("\n", records));
            }
            records.forEach(events::addReadout);
            changed++;
        }
        return new Amendment.Measurement(id, panel, Readout.measures(after) ? Double.valueOf(Panel.MEASURED) : null);
    }

    /** Takes all values off a panel. */
    public void clear(String panel) {
        stored.people(panel).forEach(id -> edit(panel, id, readouts -> List.of()));
    }

    /** Takes back what an earlier revision did. False, with the work half done, if a later one has changed some of those people's readouts. */
    public boolean undo(long number) {
        for (List<String> owner : sql.query(
                "select distinct panel, id from readouts where study = ? and ? in (since, until) order by 1, 2",
                row -> List.of(row.getString(1), row.getString(2)),
                study,
                number)) {
            String panel = owner.get(0);
            String id = owner.get(1);
            if (!ReadoutRecord.write(panel, id, stored.of(panel, id, number))
                    .equals(ReadoutRecord.write(panel, id, stored.of(panel, id, revision)))) {
                return false;
            }
            edit(panel, id, now -> stored.of(panel, id, number - 1));
        }
        return true;
    }
}

package org.countermatch.cohort.panel;

import java.util.List;
import java.util.function.BiConsumer;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.Readout;
import org.countermatch.intake.panel.ExportedPanel;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.database.StoredAnalytes;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.event.ReadoutRecord;

/** Reads and erases a study's panels, in the caller's transaction. */
public record StoredPanels(Sql sql, String study) {
    /** Takes the revision twice. */
    private static final String AT = "since <= ? and (until is null or ? < until)";

    public AnalyteList analytes(String panel) {
        return new StoredAnalytes(sql, study).of(panel);
    }

    /** As a revision left it. */
    public ExportedPanel.Stored at(String panel, long revision) {
        return new ExportedPanel.Stored() {
            @Override
            public AnalyteList analytes() {
                return StoredPanels.this.analytes(panel);
            }

            @Override
            public void forEach(BiConsumer<String, Readout> action) {
                sql.forEach(
                        "select id, records from readouts where study = ? and panel = ? and " + AT + " order by id",
                        row -> {
                            String id = row.getString(1);
                            read(row.getString(2)).forEach(readout -> action.accept(id, readout));
                        },
                        study,
                        panel,
                        revision,
                        revision);
            }
        };
    }

    /** Adds all that stands now to a revision. */
    public void restate(RevisionWriter revision) {
        for (String panel : new StoredAnalytes(sql, study).panels()) {
            revision.addAnalytes(panel, analytes(panel).assays(), 0);
            sql.forEachText(
                    "select records from readouts where study = ? and panel = ? and until is null order by id",
                    records -> records.lines().forEach(revision::addReadout),
                    study,
                    panel);
        }
    }

    /** Those who have any readout now. */
    public List<String> people(String panel) {
        return sql.query(
                "select id from readouts where study = ? and panel = ? and until is null order by id",
                row -> row.getString(1),
                study,
                panel);
    }

    /** How many values a panel has room for now. */
    public long size(String panel) {
        return sql.number(
                "select sum(size) from readouts where study = ? and panel = ? and until is null", study, panel);
    }

    /** With their past. */
    public void erase(List<String> ids) {
        sql.delete("readouts", study, ids);
    }

    public void eraseAll() {
        sql.clear("readouts", study);
        sql.clear("panel", study);
    }

    List<Readout> of(String panel, String id, long revision) {
        return sql
                .query(
                        "select records from readouts where study = ? and panel = ? and id = ? and " + AT,
                        row -> row.getString(1),
                        study,
                        panel,
                        id,
                        revision,
                        revision)
                .stream()
                .flatMap(records -> read(records).stream())
                .toList();
    }

    private static List<Readout> read(String records) {
        return records.lines()
                .flatMap(record -> Json.read(record, ReadoutRecord.class).readout().stream())
                .toList();
    }
}

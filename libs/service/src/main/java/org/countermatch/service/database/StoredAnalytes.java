package org.countermatch.service.database;

import java.util.List;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.io.json.Json;

/** The lists of a study's analytes, which cohort-service and fitter-service each keep. */
public record StoredAnalytes(Sql sql, String study) {
    private record Listed(List<AnalyteList.Assay> assays) {}

    public AnalyteList of(String panel) {
        return new AnalyteList(sql
                .query(
                        "select analytes from panel where study = ? and name = ?",
                        row -> Json.read(row.getString(1), Listed.class),
                        study,
                        panel)
                .stream()
                .flatMap(listed -> listed.assays.stream())
                .toList());
    }

    public void put(String panel, List<AnalyteList.Assay> assays) {
        sql.update(
                "insert into panel values (?, ?, ?) on conflict (study, name) do update set analytes = excluded.analytes",
                study,
                panel,
                Json.write(new Listed(assays)));
    }

    /** Also those that the study no longer declares. */
    public List<String> panels() {
        return sql.query("select name from panel where study = ? order by name", row -> row.getString(1), study);
    }
}

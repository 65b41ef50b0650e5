package org.countermatch.fitter;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.database.StoredAnalytes;
import org.countermatch.service.event.Event;
import org.countermatch.service.event.ReadoutRecord;
import org.countermatch.service.event.Revision;

/** The fitter's copy of a study's panels. It works in the caller's transaction. */
record FittedPanels(Sql sql, String study) {
    private record Owner(String panel, String id) {}

    void apply(Revision revision) {
        if (revision.restates() || revision.erases()) {
            sql.clear("readout", study);
            sql.clear("panel", study);
        }
        StoredAnalytes lists = new StoredAnalytes(sql, study);
        revision.analytes().stream()
                .collect(Collectors.groupingBy(Event.AnalytesListed::panel))
                .forEach((panel, parts) -> lists.put(
                        panel,
                        Stream.concat(
                                        lists.of(panel).assays().stream()
                                                .limit(parts.get(0).first()),
                                        parts.stream().flatMap(part -> part.analytes().stream()))
                                .toList()));
        Map<Owner, Integer> counts = new HashMap<>();
        revision.forEachReadout(record -> {
            Owner owner = Json.read(record, Owner.class);
            int position = counts.merge(owner, 1, Integer::sum);
            if (position == 1) {
                sql.update(
                        "delete from readout where study = ? and panel = ? and id = ?", study, owner.panel, owner.id);
            }
            sql.update("insert into readout values (?, ?, ?, ?, ?)", study, owner.panel, owner.id, position, record);
        });
    }

    Panels load(Study definition) {
        Map<String, PanelData> all = new HashMap<>();
        for (Panel panel : Panel.among(definition.variables())) {
            PanelData data = new PanelData(new StoredAnalytes(sql, study).of(panel.name()));
            sql.forEachText(
                    "select record from readout where study = ? and panel = ? order by id, position",
                    text -> {
                        ReadoutRecord record = Json.read(text, ReadoutRecord.class);
                        record.readout().ifPresent(readout -> data.restore(record.id(), readout));
                    },
                    study,
                    panel.name());
            all.put(panel.name(), data);
        }
        return new Panels(all);
    }
}

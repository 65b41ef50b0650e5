package org.countermatch.cohort.ledger;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.countermatch.cohort.history.ErasedIds;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.panel.PanelChanges;
import org.countermatch.cohort.slips.Changes;
import org.countermatch.cohort.study.Revisions;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.RefusalException;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Readout;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.panel.PanelFile;
import org.countermatch.intake.panel.SentPanel;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.io.Source;

/** The upload of a panel's table, by id or by the codes of batches. A person's record gets only the mark that they have been measured. */
@ApplicationScoped
@Transactional
public class PanelWrites {
    private final Ledger ledger;
    private final StoredPeople people;
    private final Revisions revisions;

    PanelWrites(Ledger ledger, StoredPeople people, Revisions revisions) {
        this.ledger = ledger;
        this.people = people;
        this.revisions = revisions;
    }

    public Receipt upload(String study, String name, Source source, boolean byCode, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        Study definition = row.study();
        Panel panel = PanelFile.named(definition, name)
                .orElseThrow(() -> new RefusalException(
                        RefusalException.Reason.UNKNOWN,
                        "Nothing was stored: " + PanelFile.noSuchPanel(definition, name) + "."));
        PanelChanges panels = revisions.beginWithPanels(row);
        AnalyteList analytes = panels.stored.analytes(name);
        SentPanel sent = new PanelFile(definition, panel, source, new PanelData(analytes), values -> {}).read();
        SpecimenResults specimens = people.specimens(row);
        Map<String, SentPanel.Sample> samples = byCode ? decode(sent, panel, source, specimens) : sent.samples();
        ErasedIds erased = people.erased(row);
        int measured = panels.stored.people(name).size();
        int[] replaced = {0};
        List<SourcedAmendment> reports = new ArrayList<>();
        samples.forEach((id, sample) -> reports.add(new SourcedAmendment(
                source.name(),
                sample.row(),
                erased.has(id)
                        ? new Amendment.Measurement(id, name, null)
                        : panels.edit(name, id, stored -> {
                            replaced[0] += stored.stream()
                                            .anyMatch(earlier -> sample.readouts().stream()
                                                    .anyMatch(later -> later.replaces(earlier)))
                                    ? 1
                                    : 0;
                            return Readout.merged(stored, sample.readouts());
                        }))));
        panels.list(name, analytes);
        if (panels.stored.size(name) > PanelData.MOST_VALUES) {
            throw source.error(null, PanelData.TOO_MANY);
        }
        return ledger.report(
                row,
                panel.table(),
                LabWrites.byPerson(reports),
                specimens,
                panels,
                sent.reading(),
                Changes.ofPanel(name, replaced[0], measured),
                write);
    }

    /** By id. Each code counts as answered. */
    private static Map<String, SentPanel.Sample> decode(
            SentPanel sent, Panel panel, Source source, SpecimenResults specimens) {
        List<SourcedAmendment> answers = sent.samples().entrySet().stream()
                .map(each -> new SourcedAmendment(
                        source.name(),
                        each.getValue().row(),
                        new Amendment.Measurement(
                                each.getKey().toUpperCase(Locale.ROOT), panel.name(), Panel.MEASURED)))
                .toList();
        Map<String, BatchTables.Place> places = specimens.places(answers);
        specimens.record(answers);
        Map<String, SentPanel.Sample> byId = new TreeMap<>();
        sent.samples()
                .forEach((code, sample) -> Optional.ofNullable(places.get(code.toUpperCase(Locale.ROOT)))
                        .ifPresent(place -> byId.merge(
                                place.specimen().id(),
                                new SentPanel.Sample(
                                        sample.row(),
                                        sample.issued(
                                                place.batch(), place.specimen().duplicate())),
                                (first, second) -> new SentPanel.Sample(
                                        first.row(), Readout.merged(first.readouts(), second.readouts())))));
        return byId;
    }
}

package org.countermatch.cohort.ledger;

import static java.util.Objects.requireNonNull;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cohort.lab.Batches;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.panel.PanelChanges;
import org.countermatch.cohort.study.PersonRow;
import org.countermatch.cohort.study.Rereading;
import org.countermatch.cohort.study.Revisions;
import org.countermatch.cohort.study.StoredLevels;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.document.Section;
import org.countermatch.core.lab.Batching;
import org.countermatch.core.lab.Donor;
import org.countermatch.core.study.BatchPlan;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.table.Reading;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** The issuing of batches, results by code, and the ways in which a lab takes back what it has said. */
@ApplicationScoped
@Transactional
public class LabWrites {
    private static final String RESULTS = "results";

    private final Ledger ledger;
    private final StoredPeople people;

    private final StatelessSession session;
    private final Revisions revisions;

    LabWrites(StatelessSession session, Ledger ledger, StoredPeople people, Revisions revisions) {
        this.revisions = revisions;
        this.session = session;
        this.ledger = ledger;
        this.people = people;
    }

    /** The settings are {@code last}, and any of the study's plan for batches that are to differ. */
    public List<Batches.Listed> issue(String study, List<List<Donor>> sets, Map<String, String> settings) {
        Study definition = ledger.lock(study).study();
        Batching.check(definition);
        Section section = new Section("", settings);
        BatchPlan plan = definition.batches().with(section);
        boolean last = section.flag("last");
        section.finish();
        Batches batches = new Batches(session, study);
        return batches.issue(
                definition, batches.progress(definition, sets, ids -> people.some(study, ids)), plan, last);
    }

    public Receipt results(String study, TableAmendments byCode, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        Rereading rereading = new Rereading(row.study(), new StoredLevels(row, row.study(), people).known());
        SpecimenResults specimens = people.specimens(row);
        List<SourcedAmendment> reports =
                specimens.record(byCode.reports().stream().map(rereading::of).toList());
        return ledger.report(row, RESULTS, byPerson(reports), specimens, byCode.reading(), write);
    }

    /** A bridge's value gives way to the person's earlier result. One that has since been replaced by id is not the assay lab's, and stays. */
    public Receipt withdrawResults(String study, TableAmendments codes, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        SpecimenResults specimens = people.specimens(row);
        Map<String, SpecimenResults.Withdrawal> withdrawn = specimens.withdraw(codes.reports());
        List<SourcedAmendment> reports = new ArrayList<>();
        for (Person person : people.some(study, List.copyOf(withdrawn.keySet()))) {
            SpecimenResults.Withdrawal own = requireNonNull(withdrawn.get(person.id()));
            Stream.concat(own.before().keySet().stream(), own.after().keySet().stream())
                    .distinct()
                    .filter(name -> Objects.equals(
                            person.measurements().get(name), own.before().get(name)))
                    .forEach(name -> reports.add(new SourcedAmendment(
                            RESULTS,
                            0,
                            new Amendment.Measurement(
                                    person.id(), name, own.after().get(name)))));
        }
        PanelChanges panels = revisions.beginWithPanels(row);
        Map<String, List<BatchTables.Place>> places = specimens.places(codes.reports()).values().stream()
                .collect(Collectors.groupingBy(place -> place.specimen().id()));
        for (Panel panel : Panel.among(row.study().variables())) {
            places.forEach((id, own) -> reports.add(new SourcedAmendment(
                    RESULTS,
                    0,
                    panels.edit(
                            panel.name(),
                            id,
                            readouts -> readouts.stream()
                                    .filter(readout -> own.stream()
                                            .noneMatch(place -> place.batch() == readout.batch()
                                                    && place.specimen().duplicate() == readout.duplicate()))
                                    .toList()))));
        }
        return ledger.report(row, RESULTS, byPerson(reports), specimens, panels, codes.reading(), List.of(), write);
    }

    /** Without a variable, all of the person's. */
    public Receipt withdrawMeasurements(String study, String id, @Nullable String variable, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        Predicate<String> names = name -> variable == null
                || variable.equals(name)
                || BelowDetection.limitOf(variable).equals(name);
        List<SourcedAmendment> reports =
                withdrawals(people.stored(study, id).person(), names).toList();
        SpecimenResults specimens = people.specimens(row);
        specimens.withdraw(id, names);
        PanelChanges panels = revisions.beginWithPanels(row);
        Panel.among(row.study().variables()).stream()
                .map(Panel::name)
                .filter(names)
                .forEach(panel -> panels.edit(panel, id, readouts -> List.of()));
        return ledger.report(
                row,
                Intake.MEASUREMENTS.table(),
                byPerson(reports),
                specimens,
                panels,
                rows(reports.size()),
                List.of(),
                write);
    }

    public Receipt liftMarks(String study, String id, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        people.stored(study, id);
        Amendment all = new Amendment.Unmeasurable(id, Person.EVERY_VARIABLE, null);
        return lift(row, List.of(new SourcedAmendment(Intake.UNMEASURABLE.table(), 0, all)), write);
    }

    /** Takes a table of the unmeasurable. A row that names no variable lifts all of its person's marks. */
    public Receipt liftMarks(String study, TableAmendments marks, WriteTerms write) {
        return lift(ledger.lock(study), marks.reports(), write);
    }

    private Receipt lift(StudyRow row, List<SourcedAmendment> marks, WriteTerms write) {
        Map<String, PersonRow> stored = people.find(
                row.id,
                marks.stream().map(mark -> mark.amendment().id()).distinct().toList());
        List<SourcedAmendment> reports = new ArrayList<>();
        for (SourcedAmendment report : marks) {
            Amendment.Unmeasurable mark = (Amendment.Unmeasurable) report.amendment();
            Set<String> variables = new TreeSet<>(Set.of(mark.variable()));
            PersonRow person = stored.get(mark.id());
            if (person != null && mark.variable().equals(Person.EVERY_VARIABLE)) {
                variables.addAll(person.person().unmeasurable().keySet());
            }
            variables.forEach(variable -> reports.add(new SourcedAmendment(
                    report.source(), report.row(), new Amendment.Unmeasurable(mark.id(), variable, null))));
        }
        return ledger.report(
                row, Intake.UNMEASURABLE.table(), byPerson(reports), people.specimens(row), rows(marks.size()), write);
    }

    private static Stream<SourcedAmendment> withdrawals(Person person, Predicate<String> names) {
        return person.measurements().keySet().stream()
                .filter(names)
                .map(name -> new SourcedAmendment(
                        Intake.MEASUREMENTS.table(), 0, new Amendment.Measurement(person.id(), name, null)));
    }

    static List<List<SourcedAmendment>> byPerson(List<SourcedAmendment> reports) {
        return List.copyOf(reports.stream()
                .collect(Collectors.groupingBy(report -> report.amendment().id(), TreeMap::new, Collectors.toList()))
                .values());
    }

    private static Reading rows(long count) {
        return new Reading(count, List.of(), List.of());
    }
}

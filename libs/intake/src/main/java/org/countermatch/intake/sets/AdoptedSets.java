package org.countermatch.intake.sets;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.IdSpellings;
import org.countermatch.intake.people.BatchRecipient;
import org.countermatch.intake.people.EventColumn;
import org.countermatch.intake.people.MeasurementsReader;
import org.countermatch.intake.people.PersonReader;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Reading;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;

/** Reads the sets that another program drew, as the controls of each case and the values that were measured of the members. */
public final class AdoptedSets {
    public static final String TABLE = "sets";

    /** Its order deals out the controls of a set with several cases. It is no study's, so that the seed can be chosen later. */
    private static final Priorities DEALING = new Priorities(0);

    private final Table table;
    private final SetsColumns columns;
    private final EventColumn events;
    private final Predicate<String> known;
    private final boolean exported;
    private final Batch batch = new Batch(false);
    private final Map<String, OldSet> sets = new LinkedHashMap<>();
    private final Map<String, Long> caseRows = new HashMap<>();
    private final List<Variable> measured;

    private record OldSet(long row, List<String> cases, List<String> controls, Map<String, Long> rows) {}

    private AdoptedSets(Study study, Source source, Predicate<String> known) {
        this.known = known;
        exported = source.isExported();
        table = new Table(source, study, SetsColumns.wanted(study));
        if (table.has("Map") && !table.has("id") && !table.has(study.column(SubjectColumn.ID))) {
            throw source.error(
                    null,
                    "has no ids: ccwc's Map is a row's number in R's data frame. Add a column id, such as cohort$id[sets$Map]");
        }
        columns = new SetsColumns(study.without("models"), table, true);
        events = new EventColumn(table, columns.isCase, List.of(), "");
        table.identifiedBy(columns.id);
        table.weights.readAs(columns.weight);
        measured = columns.variables.keySet().stream()
                .filter(variable -> variable.measured()
                        && variable.source() == Variable.Source.COLUMN
                        && requireNonNull(columns.variables.get(variable)).present())
                .toList();
    }

    /**
     * Hands the table on as one batch. Its times and weights are not read, since the study's design gives those.
     *
     * @param known whether the study has an id. Values are kept only of those that it has
     */
    public static Reading read(Study study, Source source, Predicate<String> known, BatchRecipient recipient) {
        study.design().lacksAdoption().ifPresent(why -> {
            throw source.error(null, "cannot be adopted in this design: " + why);
        });
        return new AdoptedSets(study, source, known).read(recipient);
    }

    private Reading read(BatchRecipient recipient) {
        table.forEach(this::read);
        table.check();
        sets.forEach(this::adopt);
        table.check();
        long shared = sets.values().stream().filter(set -> set.cases.size() > 1).count();
        if (shared > 0) {
            table.warn(
                    Words.count(shared, "set has", "sets have")
                            + " several cases. Here each case has a set of its own, so the controls were dealt out among them at random.");
        }
        recipient.accept(batch);
        recipient.finish();
        return new Reading(table.rows(), table.ignoredColumns(), table.warnings());
    }

    private void read(Row row) {
        String name = row.requiredText(columns.set);
        String id = row.requiredText(columns.id);
        row.require(columns.isCase, "");
        boolean isCase = events.isCase(row);
        if (name == null || id == null || !row.valid()) {
            return;
        }
        OldSet set = sets.computeIfAbsent(
                name, absent -> new OldSet(row.number(), new ArrayList<>(), new ArrayList<>(), new HashMap<>()));
        Long earlier = set.rows.putIfAbsent(id, row.number());
        Long asCase = isCase ? caseRows.putIfAbsent(id, row.number()) : null;
        if (earlier != null) {
            row.error(columns.id, PersonReader.repeated(Words.quote(id) + " in set " + Words.quote(name), earlier));
        } else if (asCase != null) {
            row.error(columns.id, PersonReader.repeated("the case " + Words.quote(id), asCase));
        }
        (isCase ? set.cases : set.controls).add(id);
        if (known.test(id)) {
            measured.forEach(variable -> keep(row, id, variable));
        } else if (!exported) {
            IdSpellings.refusal(id, known).ifPresent(why -> row.error(columns.id, why));
        }
    }

    private void keep(Row row, String id, Variable variable) {
        Column column = requireNonNull(columns.variables.get(variable));
        int person = person(id, row.number());
        Object earlier = batch.people().measurements().get(person, variable.name());
        MeasurementsReader.store(row, column, batch, person, variable);
        if (earlier != null && !earlier.equals(batch.people().measurements().get(person, variable.name()))) {
            row.error(
                    column,
                    Words.quote(id) + " has another " + column.name()
                            + " in an earlier set, but a study keeps one for each person. Take the column out, and send the values as measurements");
        }
    }

    private void adopt(String name, OldSet set) {
        if (set.cases.isEmpty()) {
            table.error(set.row, columns.isCase.name(), "set " + Words.quote(name) + " has no case");
            return;
        }
        Comparator<String> shuffled =
                Comparator.comparingInt(DEALING::hash).thenComparing(Comparator.<String>naturalOrder());
        set.cases.sort(shuffled);
        set.controls.sort(shuffled);
        for (int turn = 0; turn < set.cases.size(); turn++) {
            String id = set.cases.get(turn);
            batch.people()
                    .adopt(
                            person(id, set.row),
                            IntStream.iterate(
                                            turn,
                                            place -> place < set.controls.size(),
                                            place -> place + set.cases.size())
                                    .mapToObj(set.controls::get)
                                    .sorted()
                                    .toList());
        }
    }

    private int person(String id, long row) {
        int person = batch.people().ids().add(id);
        batch.addSourceRow(person, row);
        return person;
    }
}

package org.countermatch.intake.sets;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.procedure.SetCheck;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.IdSpellings;
import org.countermatch.intake.people.EventColumn;
import org.countermatch.intake.people.PersonReader;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** Reads a sets table, and refuses one that contradicts itself. */
final class SetsReader {
    private final Study study;
    private final Table table;
    private final SetsColumns columns;
    private final SetsWeights weights;
    private final EventColumn cases;
    private final Map<String, Map<String, Object>> measured = new HashMap<>();
    private final Map<String, Draft> drafts = new LinkedHashMap<>();
    private final Set<String> mixedTimes = new HashSet<>();

    private record Draft(long row, @Nullable Moment time, List<Member> members, Map<String, Long> ids, boolean open) {
        SampledSet toSet(String id) {
            return new SampledSet(id, time, members, open);
        }
    }

    SetsReader(Study study, Table table, @Nullable TableAmendments measurements, boolean weighted) {
        this.study = study;
        this.table = table;
        columns = new SetsColumns(study, table, measurements != null);
        weights = new SetsWeights(study, table, columns, weighted);
        cases = new EventColumn(table, columns.isCase, List.of(), "");
        table.identifiedBy(columns.id);
        table.weights.readAs(columns.weight);
        Map<String, Set<String>> levels = new HashMap<>();
        for (SourcedAmendment report : measurements == null ? List.<SourcedAmendment>of() : measurements.reports()) {
            if (report.amendment() instanceof Amendment.Measurement measurement && measurement.value() != null) {
                measured.computeIfAbsent(measurement.id(), absent -> new HashMap<>())
                        .put(measurement.variable(), measurement.value());
                if (measurement.value() instanceof String level) {
                    levels.computeIfAbsent(measurement.variable(), absent -> new HashSet<>())
                            .add(level);
                }
            }
        }
        table.variables.knowLevels(levels);
        columns.variables.forEach((variable, column) ->
                variable.asCategory().ifPresent(category -> table.variables.category(column, category)));
    }

    SetsFile.Contents read() {
        table.forEach(this::read);
        table.variables.warnOfLevels(study);
        table.check();
        StratumSpellings strata = new StratumSpellings(
                study,
                drafts.values().stream()
                        .flatMap(draft -> draft.members().stream())
                        .toList());
        for (Draft draft : drafts.values()) {
            draft.members().replaceAll(strata::joined);
            strata.contradiction(draft.members())
                    .ifPresent(problem -> table.error(draft.row(), columns.stratum.name(), problem));
        }
        drafts.forEach(this::check);
        table.check();
        List<SampledSet> sets = drafts.entrySet().stream()
                .map(entry -> entry.getValue().toSet(entry.getKey()))
                .toList();
        if (!mixedTimes.isEmpty()) {
            table.warn("in " + Words.count(mixedTimes.size(), "set", "sets") + " the members differ in "
                    + columns.time.name()
                    + ". The case's was taken as the set's time, which only a baseline hazard needs.");
        }
        checkUnusedMeasurements();
        List<String> notes = weights.check(sets);
        table.check();
        return new SetsFile.Contents(sets, table.warnings(), notes, table.ignoredColumns());
    }

    /** A lab may measure more people than are in the sets, so this speaks only where the ids seem to be at fault. */
    private void checkUnusedMeasurements() {
        Set<String> members = new HashSet<>();
        drafts.values().forEach(draft -> members.addAll(draft.ids().keySet()));
        Set<String> unused = new TreeSet<>(measured.keySet());
        unused.removeAll(members);
        String cause = IdSpellings.cause(unused, members::contains);
        String found = Words.count(unused.size(), "id of the measurements is", "ids of the measurements are")
                + " in no set: " + Words.list(unused) + ".";
        if (!cause.isEmpty()) {
            table.error(0, columns.id.name(), found + cause);
        } else if (!unused.isEmpty() && unused.size() == measured.size()) {
            table.warn(found);
        }
    }

    private void read(Row row) {
        String name = row.requiredText(columns.set);
        String person = columns.id.present() ? row.requiredText(columns.id) : "row " + row.number();
        row.require(columns.isCase, "");
        boolean failed = cases.isCase(row);
        Moment when = row.time(columns.time);
        int n = count(row, columns.atRisk);
        int m = count(row, columns.sampled);
        if (m > n && n > 0) {
            row.error(columns.sampled, "sampled " + m + " is more than atRisk " + n);
        }
        boolean open = study.hasDesign()
                && study.design().asked() != null
                && columns.weight.present()
                && row.isMissing(columns.weight);
        double w = open ? 1 : weights.of(row, n, m);
        Map<String, Object> values = new HashMap<>();
        columns.variables.forEach((variable, column) -> Optional.ofNullable(row.value(column, variable))
                .ifPresent(value -> values.put(variable.name(), value)));
        String label = Objects.requireNonNullElse(row.text(columns.stratum), "");
        if (name == null || person == null || !row.valid()) {
            return;
        }
        values.putAll(measured.getOrDefault(person, Map.of()));
        for (Variable variable : study.carried()) {
            if (variable instanceof Derived derived && !derived.sources().contains(Clock.TIME)) {
                Optional.ofNullable(derived.valueOf(input -> values.get(input.name())))
                        .ifPresent(value -> values.put(derived.name(), value));
            }
        }
        Draft draft = drafts.computeIfAbsent(
                name, absent -> new Draft(row.number(), when, new ArrayList<>(), new HashMap<>(), open));
        if (open != draft.open()) {
            row.error(columns.weight, "set " + Words.quote(name) + " has weights for only some of its members");
        }
        Long earlier = draft.ids().putIfAbsent(person, row.number());
        if (earlier != null) {
            row.error(columns.id, PersonReader.repeated(Words.quote(person) + " in set " + Words.quote(name), earlier));
        }
        if (!Objects.equals(when, draft.time()) && columns.own) {
            row.error(columns.time, "set " + Words.quote(name) + " has another time in row " + draft.row());
        } else if (!Objects.equals(when, draft.time())) {
            mixedTimes.add(name);
            if (failed) {
                drafts.put(name, new Draft(draft.row(), when, draft.members(), draft.ids(), draft.open()));
            }
        }
        boolean counted = n > 0 && m > 0;
        draft.members().add(new Member(person, failed, label, counted ? n : 0, counted ? m : 0, w, values));
    }

    private void check(String name, Draft draft) {
        try {
            SetCheck.against(study, draft.toSet(name));
        } catch (InvalidInputException e) {
            table.error(draft.row(), null, e.errors().get(0).message());
        }
    }

    private static int count(Row row, Column column) {
        Double value = row.number(column);
        if (value != null && (value < 1 || value != Math.rint(value) || value > Integer.MAX_VALUE)) {
            row.error(column, column.name() + " " + Decimals.format(value) + " is not a count of at least 1");
        }
        return value == null ? 0 : value.intValue();
    }
}

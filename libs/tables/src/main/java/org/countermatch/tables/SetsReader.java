package org.countermatch.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.CounterMatching;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.countermatch.tables.Column.Kind;
import org.jspecify.annotations.Nullable;

/** Reads a sets table, and refuses one that contradicts itself. */
final class SetsReader {
    /** Other tools round the weights that they write. */
    private static final double ROUNDING = 0.01;

    private final Study study;
    private final Table table;
    private final Column set;
    private final Column id;
    private final Column isCase;
    private final Column time;
    private final Column stratum;
    private final Column atRisk;
    private final Column sampled;
    private final Column weight;
    private final Column logWeight;
    private final Map<Variable, Column> variables = new LinkedHashMap<>();
    private final Map<String, Map<String, Object>> measured = new HashMap<>();
    private final Map<String, Draft> drafts = new LinkedHashMap<>();

    private record Draft(long row, @Nullable Moment time, List<Member> members, Map<String, Long> ids, boolean open) {
        SampledSet toSet(String id) {
            return new SampledSet(id, time, members, open);
        }
    }

    SetsReader(Study study, Table table, @Nullable Reports measurements) {
        this.study = study;
        this.table = table;
        set = table.required("set", Kind.TEXT);
        id = measurements == null ? table.optional("id", Kind.TEXT) : table.required("id", Kind.TEXT);
        isCase = table.required("case", Kind.TEXT);
        time = table.optional("time", Kind.TIME);
        stratum = table.optional("stratum", Kind.TEXT);
        atRisk = table.optional("atRisk", Kind.NUMBER);
        sampled = table.optional("sampled", Kind.NUMBER);
        weight = table.optional("weight", Kind.NUMBER);
        logWeight = table.optional("logWeight", Kind.NUMBER);
        Set<Variable> modelled = study.models().values().stream()
                .flatMap(model -> model.variables().stream())
                .collect(Collectors.toSet());
        for (Variable variable : study.variables().values()) {
            String name = !table.has(variable.name()) && variable instanceof Variable.Fixed fixed
                    ? fixed.column()
                    : variable.name();
            boolean needed = modelled.contains(variable) && !(variable.measured() && measurements != null);
            Kind kind = MeasurementsReader.kindOf(variable);
            variables.put(variable, needed ? table.required(name, kind) : table.optional(name, kind));
        }
        for (Report report : measurements == null ? List.<Report>of() : measurements.reports()) {
            if (report.amendment() instanceof Amendment.Measurement measurement && measurement.value() != null) {
                measured.computeIfAbsent(measurement.id(), absent -> new HashMap<>())
                        .put(measurement.variable(), measurement.value());
            }
        }
        boolean weighted = weight.present() || logWeight.present() || (atRisk.present() && sampled.present());
        if (!weighted
                && study.hasDesign()
                && !study.design().grouped()
                && study.design().scheme() instanceof CounterMatching) {
            table.warn(
                    "the design is counter-matched, but there is no column of weights. All are taken as 1, which biases the estimate unless they are equal.");
        }
    }

    List<SampledSet> read() {
        table.forEach(this::read);
        table.check();
        drafts.forEach(this::check);
        table.check();
        return drafts.entrySet().stream()
                .map(entry -> entry.getValue().toSet(entry.getKey()))
                .toList();
    }

    private void read(Row row) {
        String name = row.requiredText(set);
        String person = id.present() ? row.requiredText(id) : "row " + row.number();
        row.require(isCase, "");
        boolean failed = row.flag(isCase, List.of(), "");
        Moment when = row.time(time);
        int n = count(row, atRisk);
        int m = count(row, sampled);
        if (m > n && n > 0) {
            row.error(sampled, "sampled " + m + " is more than atRisk " + n);
        }
        boolean open = study.hasDesign() && study.design().asked() != null && weight.present() && row.isMissing(weight);
        // With many cases the weights follow from the design and the counts, and no column of them is needed.
        double w = open ? 1 : study.hasDesign() && study.design().grouped() ? shownWeight(row) : weight(row, n, m);
        Map<String, Object> values = new HashMap<>();
        variables.forEach((variable, column) -> Optional.ofNullable(row.value(column, variable))
                .ifPresent(value -> values.put(variable.name(), value)));
        String label = Objects.requireNonNullElse(row.text(stratum), "");
        if (name == null || person == null || !row.valid()) {
            return;
        }
        values.putAll(measured.getOrDefault(person, Map.of()));
        Draft draft = drafts.computeIfAbsent(
                name, absent -> new Draft(row.number(), when, new ArrayList<>(), new HashMap<>(), open));
        if (open != draft.open()) {
            row.error(weight, "set " + Words.quote(name) + " has weights for only some of its members");
        }
        PersonReader.once(draft.ids(), person, row, id, () -> Words.quote(person) + " in set " + Words.quote(name));
        if (!Objects.equals(when, draft.time())) {
            row.error(time, "set " + Words.quote(name) + " has another time in row " + draft.row());
        }
        boolean counted = n > 0 && m > 0;
        draft.members().add(new Member(person, failed, label, counted ? n : 0, counted ? m : 0, w, values));
    }

    private void check(String name, Draft draft) {
        try {
            draft.toSet(name).check(study);
        } catch (InvalidInputException e) {
            table.error(draft.row(), null, e.errors().get(0).message());
        }
    }

    private double shownWeight(Row row) {
        Double given = row.number(weight);
        return given != null && given > 0 ? given : 1;
    }

    private double weight(Row row, int n, int m) {
        Double given = row.number(weight);
        Double log = row.number(logWeight);
        double[] all = {
            given == null ? Double.NaN : given,
            n > 0 && m > 0 ? (double) n / m : Double.NaN,
            log == null ? Double.NaN : Math.exp(log)
        };
        double[] stated =
                Arrays.stream(all).filter(value -> !Double.isNaN(value)).toArray();
        Column column = weight.present() ? weight : logWeight.present() ? logWeight : atRisk;
        if (stated.length == 0) {
            if (row.valid() && (weight.present() || logWeight.present() || (atRisk.present() && sampled.present()))) {
                row.error(column, "the member has no weight");
            }
            return 1;
        }
        if (!(stated[0] > 0) || Double.isInfinite(stated[0])) {
            row.error(column, "the weight must be a positive number");
        } else if (Arrays.stream(stated).anyMatch(value -> Math.abs(value / stated[0] - 1) > ROUNDING)) {
            row.error(column, "weight, logWeight and atRisk / sampled disagree");
        }
        return stated[0];
    }

    private static int count(Row row, Column column) {
        Double value = row.number(column);
        if (value != null && (value < 1 || value != Math.rint(value) || value > Integer.MAX_VALUE)) {
            row.error(column, column.name() + " " + Decimals.format(value) + " is not a count of at least 1");
        }
        return value == null ? 0 : value.intValue();
    }
}

package org.countermatch.intake.sets;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SetsColumn;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Varied;
import org.countermatch.intake.people.MeasurementsReader;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Column.Kind;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Text;
import org.countermatch.io.csv.SetsTable;
import org.jspecify.annotations.Nullable;

/** Which column of a sets table is what. One that the study gives a meaning does not also serve under its name. */
final class SetsColumns {
    /** What Epi::ccwc writes in R. */
    private static final List<String> CCWC = List.of("Set", "Map", "Time", "Fail");
    /** What sttocc writes in Stata, beside _time. */
    private static final List<String> STTOCC = List.of("_set", "_case");

    final Column set;
    final Column id;
    final Column isCase;
    final Column time;
    final Column stratum;
    final Column atRisk;
    final Column sampled;
    final Column weight;
    final Column logWeight;
    final Map<Variable, Column> variables = new LinkedHashMap<>();
    /** Whether Countermatch wrote the table, or something that writes all of the same columns. */
    final boolean own;

    private final Table table;
    private final Set<String> taken = new HashSet<>();

    SetsColumns(Study study, Table table, boolean withMeasurements) {
        this.table = table;
        own = SetsTable.COLUMNS.stream().allMatch(table::has);
        // Both carry the cohort's columns over, so one that is named case or time is then the cohort's.
        boolean ccwc = !own && CCWC.stream().allMatch(table::has);
        boolean sttocc = !own && STTOCC.stream().allMatch(table::has);
        set = required(study, SetsColumn.SET, sttocc ? "_set" : "set");
        isCase = required(study, SetsColumn.CASE, sttocc ? "_case" : ccwc ? "Fail" : "case");
        String weights = study.setsColumn(SetsColumn.WEIGHT);
        boolean named = weights != null && (!own || table.has(weights));
        if (weights != null && named) {
            taken.add(Text.fold(weights));
        }
        findVariables(study, withMeasurements, weights);
        String ids = Stream.of(
                        "id",
                        study.column(SubjectColumn.ID),
                        ccwc
                                        && !withMeasurements
                                        && Panel.among(study.variables()).isEmpty()
                                ? "Map"
                                : "id")
                .filter(table::has)
                .findFirst()
                .orElse("id");
        id = withMeasurements || !Panel.among(study.variables()).isEmpty()
                ? table.required(ids, Kind.TEXT)
                : free(ids, Kind.TEXT);
        time = free(sttocc ? "_time" : "time", Kind.TIME);
        stratum = free("stratum", Kind.TEXT);
        atRisk = free("atRisk", Kind.NUMBER);
        sampled = free("sampled", Kind.NUMBER);
        weight = weights != null && named ? table.required(weights, Kind.NUMBER) : free("weight", Kind.NUMBER);
        logWeight = free("logWeight", Kind.NUMBER);
    }

    /** The names that a header may have. */
    static List<String> wanted(Study study) {
        return Stream.of(
                        SetsTable.COLUMNS.stream(),
                        STTOCC.stream(),
                        Stream.of(SetsColumn.values()).map(study::setsColumn).filter(Objects::nonNull),
                        study.carried().stream().map(Variable::name))
                .flatMap(names -> names)
                .toList();
    }

    private Column required(Study study, SetsColumn role, String usual) {
        String named = study.setsColumn(role);
        String name = named != null && (!own || table.has(named)) && !(own && isOwn(named)) ? named : usual;
        if (!table.has(name)) {
            table.lacks(
                    name,
                    "there is no column " + Words.quote(name),
                    named == null ? ". Name one as columns." + role.key() + " in the study" : "");
        }
        taken.add(Text.fold(name));
        return table.optional(name, Kind.TEXT);
    }

    private void findVariables(Study study, boolean withMeasurements, @Nullable String weights) {
        Set<Variable> modelled = study.models().values().stream()
                .flatMap(model -> Stream.concat(
                        model.variables().stream(),
                        Stream.ofNullable(model.family().by()).flatMap(by -> by.sources().stream())))
                .collect(Collectors.toSet());
        for (Variable variable : study.carried()) {
            if (variable instanceof Derived) {
                // It is worked out again, since the file's may be from another formula.
                table.optional(variable.name(), Kind.TEXT);
                continue;
            }
            String name = variable.asColumn()
                    .map(Variable.Fixed::column)
                    .filter(column -> !table.has(variable.name()) && !(own && isOwn(column)))
                    .orElse(variable.name());
            if (name.equalsIgnoreCase(weights)) {
                table.error(
                        0,
                        name,
                        "the study takes the column " + Words.quote(name)
                                + " both as columns.weight and as the variable " + variable.name());
            }
            boolean needed = (modelled.contains(variable) || variable instanceof Varied)
                    && !(variable.measured() && withMeasurements)
                    && !variable.readsPanel();
            Kind kind = MeasurementsReader.kindOf(variable);
            variables.put(variable, needed ? table.required(name, kind) : table.optional(name, kind));
            taken.add(Text.fold(name));
        }
    }

    private Column free(String name, Kind kind) {
        return taken.contains(Text.fold(name)) ? new Column(name, -1) : table.optional(name, kind);
    }

    private static boolean isOwn(String name) {
        return SetsTable.COLUMNS.stream().anyMatch(name::equalsIgnoreCase);
    }
}

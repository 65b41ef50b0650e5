package org.countermatch.intake.table;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.Decimals;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Placeholders;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/** Reads a variable's numbers from one column, by its rules for values below detection and for those that mean unknown. */
public final class NumberColumn {
    private final Table table;
    private final Column column;
    private final Variable variable;
    private final double[] missingNumbers;
    private final Set<String> missingWords;
    private final PlaceholderWatch watch;

    /** @param missing the values that mean unknown; null if the study does not say */
    NumberColumn(Table table, Column column, Variable variable, @Nullable List<String> missing) {
        this.table = table;
        this.column = column;
        this.variable = variable;
        List<String> codes = missing == null ? List.of() : missing;
        missingNumbers = codes.stream()
                .map(Decimals::parse)
                .filter(Objects::nonNull)
                .mapToDouble(Double::doubleValue)
                .toArray();
        missingWords = codes.stream()
                .filter(code -> Decimals.parse(code) == null)
                .map(Text::fold)
                .collect(Collectors.toSet());
        watch = table.watch(
                column,
                (variable.readsIntensity() ? "the intensity of " : "") + variable.series(),
                missing == null ? "variables." + variable.name() + ".missing" : null);
    }

    /** NaN if it is missing. */
    public double read(Row row) {
        if (!missingWords.isEmpty() && missingWords.contains(Text.fold(row.peek(column)))) {
            return Double.NaN;
        }
        Double limit = table.variables.detection.isEmpty() ? null : row.limit(column, variable);
        if (limit != null) {
            table.variables.belowDetection.merge(variable.name(), 1, Integer::sum);
            return requireNonNull(table.variables.detection.get(variable.name()))
                    .valueFor(limit);
        }
        double number = row.numberOrNaN(column);
        for (double code : missingNumbers) {
            if (number == code) {
                return Double.NaN;
            }
        }
        watch.see(row, number, Placeholders.Scale.NUMBER);
        return number;
    }
}

package org.countermatch.cli.reproduce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.plan.Asymptotics;
import org.countermatch.core.plan.PlannedDesign;
import org.countermatch.core.plan.Population;

/** Langholz and Clayton (1994), Tables 1 to 4. Each resource has a row's parameters, and then its printed cells. */
final class LangholzClayton implements Paper {
    private static final PlannedDesign PAIRS = PlannedDesign.counterMatching(1, 1);
    private static final List<Double> SPECIFICITIES = List.of(1.0, 0.9, 0.8);

    @Override
    public int trials() {
        return 1;
    }

    @Override
    public void print(Comparison report, int trials, long seed, Supplier<IntConsumer> progress) {
        surrogate(report, 1, List.of(0.1), 1);
        surrogate(report, 2, List.of(0.05, 0.1, 0.2), 4);
        confounder(report, 3);
        confounder(report, 4);
    }

    private static void surrogate(Comparison report, int table, List<Double> prevalences, double rateRatio) {
        String header = prevalences.stream()
                .flatMap(prevalence -> SPECIFICITIES.stream()
                        .map(specificity -> (table == 1 ? "" : "P " + prevalence + ", ") + "spec. " + specificity))
                .collect(Collectors.joining("|", "Sensitivity|", ""));
        report.table(
                "Langholz and Clayton, Table " + table
                        + ": 1+1 counter-matching on a surrogate against simple 1:1, at a rate ratio of "
                        + Decimals.format(rateRatio),
                header,
                rows(table, 1, (given, column) -> {
                    Population population = Population.withSurrogate(
                            prevalences.get(column / 3), given[0], SPECIFICITIES.get(column % 3), rateRatio);
                    return efficiency(population, PAIRS, 0) / efficiency(population, PlannedDesign.simple(1), 0);
                }));
    }

    private static void confounder(Comparison report, int table) {
        int parameter = table - 3;
        report.table(
                "Langholz and Clayton, Table " + table + ": efficiency for " + (parameter == 0 ? "X" : "Z")
                        + " of counter-matching on X, at rate ratios for X of 1 and 4",
                "P(X)|P(Z)|RR Z|OR|1+1 / 1:1, 1|4|2+2 / 1:3, 1|4|1+1 / cohort, 1|4",
                rows(table, 4, (given, column) -> {
                    Population population = Population.withTwoFactors(
                            given[0], given[1], given[3], List.of(column % 2 == 0 ? 1.0 : 4.0, given[2]));
                    PlannedDesign design = column / 2 == 1 ? PlannedDesign.counterMatching(2, 2) : PAIRS;
                    return efficiency(population, design, parameter)
                            / (column / 2 == 2
                                    ? 1
                                    : efficiency(population, PlannedDesign.simple(design.members() - 1), parameter));
                }));
    }

    private static double efficiency(Population population, PlannedDesign design, int parameter) {
        return new Asymptotics(population).efficiencies(design)[parameter];
    }

    private static List<List<String>> rows(int table, int parameters, BiFunction<double[], Integer, Double> cell) {
        try (InputStream in =
                requireNonNull(LangholzClayton.class.getResourceAsStream("langholz-clayton-" + table + ".txt"))) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .map(line -> List.of(line.split(" ")))
                    .map(row -> {
                        double[] given = row.stream()
                                .limit(parameters)
                                .mapToDouble(Double::parseDouble)
                                .toArray();
                        return IntStream.range(0, row.size())
                                .mapToObj(i -> i < parameters
                                        ? row.get(i)
                                        : Comparison.beside(cell.apply(given, i - parameters), row.get(i)))
                                .toList();
                    })
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

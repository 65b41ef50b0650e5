package org.countermatch.core.fit.matrix;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.jspecify.annotations.Nullable;

/**
 * One numeric column of a term: the product of its factors, with each category at one level.
 *
 * @param levels by factor; empty text for a factor that is a number
 */
public record Regressor(Term term, List<String> levels) {
    /** The covariance, and the work of the profile bounds, grow with the square of this. */
    static final int MOST = Model.MOST_COEFFICIENTS;

    /** A term's columns. The factors that are coded in full have one for their reference level too. */
    static List<Regressor> of(Term term, Map<Term.Factor, List<String>> labels, Predicate<Term.Factor> inFull) {
        Stream<List<String>> cells = Stream.of(List.of());
        long count = 1;
        for (Term.Factor factor : term.factors()) {
            List<String> all = labels.getOrDefault(factor, List.of(""));
            // A category with one level keeps it, so that the fit reports the term as constant.
            List<String> choices = !factor.grouped() || inFull.test(factor)
                    ? all
                    : all.subList(Math.min(1, all.size() - 1), all.size());
            count *= choices.size();
            checkCount(count);
            cells = cells.flatMap(cell -> choices.stream()
                    .map(level -> Stream.concat(cell.stream(), Stream.of(level)).toList()));
        }
        return cells.map(cell -> new Regressor(term, cell)).toList();
    }

    /** How many of its factors are at their reference, among several levels. */
    int references(Map<Term.Factor, List<String>> labels) {
        return (int) IntStream.range(0, levels.size())
                .filter(i -> {
                    Term.Factor factor = term.factors().get(i);
                    List<String> all = labels.getOrDefault(factor, List.of());
                    return factor.grouped() && all.size() > 1 && all.get(0).equals(levels.get(i));
                })
                .count();
    }

    /** That of its coefficient. */
    public String name(ModelPart part) {
        return part.named(name());
    }

    public static void checkCount(long count) {
        if (count > MOST) {
            throw new UnfitModelException("The model has more than " + MOST
                    + " coefficients. Merge levels, or declare a variable as a number.");
        }
    }

    public String name() {
        return IntStream.range(0, levels.size())
                .mapToObj(
                        i -> term.factors().get(i).name() + (levels.get(i).isEmpty() ? "" : "[" + levels.get(i) + "]"))
                .collect(Collectors.joining(":"));
    }

    /** Not finite where a logarithm does not exist. */
    public double[] on(Rows rows) {
        double[] products = factor(0, rows);
        for (int i = 1; i < levels.size(); i++) {
            double[] factor = factor(i, rows);
            Arrays.setAll(products, row -> products[row] * factor[row]);
        }
        return products;
    }

    private double[] factor(int index, Rows rows) {
        Term.Factor factor = term.factors().get(index);
        Transform transform = factor.transform();
        if (transform != null) {
            return transform.column(rows.byName(factor.inputs()), levels.get(index));
        }
        if (factor.grouped()) {
            @Nullable String[] found = rows.levels(factor.variable());
            double[] marks = new double[found.length];
            Arrays.setAll(
                    marks,
                    row -> found[row] == null ? Double.NaN : levels.get(index).equals(found[row]) ? 1 : 0);
            return marks;
        }
        double[] numbers = rows.numbers(factor.variable());
        if (factor.log()) {
            Arrays.setAll(numbers, row -> Math.log(numbers[row]));
        }
        return numbers;
    }
}

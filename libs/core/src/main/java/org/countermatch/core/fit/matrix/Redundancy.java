package org.countermatch.core.fit.matrix;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.fit.algebra.Identification;

/**
 * The columns at a reference level that add nothing to the others. R's coding makes such: the cells of {@code g:h} sum to 1, and the columns of {@code g:sex} sum to a
 * variable that was matched on. coxph gives NA for the last of them, which makes that the reference. Leaving out those of the reference levels gives the same fit,
 * with the ratios against the levels that the study names.
 */
final class Redundancy {
    private Redundancy() {}

    /**
     * Among the columns of one part of a model.
     *
     * @param references by column, how many of its categories are at their reference
     * @param variance of the columns, within the sets
     */
    static Set<Integer> of(int[] references, double[][] variance, int sets) {
        List<Integer> order = IntStream.range(0, references.length)
                .boxed()
                .sorted(Comparator.comparingInt(j -> references[j]))
                .toList();
        Set<Integer> constant = order.stream()
                .filter(j -> Identification.isConstant(variance, j, sets))
                .collect(Collectors.toSet());
        List<Integer> free = Identification.of(variance, order, constant).free();
        return order.stream()
                .filter(j -> references[j] > 0 && !free.contains(j))
                .collect(Collectors.toSet());
    }
}

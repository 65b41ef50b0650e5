package org.countermatch.core.formula;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an expression reads, and how.
 *
 * @param compared the levels that it compares each category with
 * @param optional the variables that it tests with is.na(), and so can do without
 * @param watches one for each place where it reads a variable
 * @param total whether it is sure to have a value wherever its variables have
 */
public record Dependencies(
        List<Map.Entry<String, String>> compared, Set<String> optional, List<Watch> watches, boolean total) {
    static final Dependencies NONE = new Dependencies(List.of(), Set.of(), List.of(), true);

    /**
     * All that matters of a variable at one place: its value, or its side of some cuts. While the variable moves one way, the mark never comes back
     * to what it was.
     */
    public record Watch(String name, DoubleUnaryOperator mark) {}

    static Dependencies on(String name, DoubleUnaryOperator mark) {
        return new Dependencies(List.of(), Set.of(), List.of(new Watch(name, mark)), true);
    }

    Dependencies and(Dependencies other) {
        return new Dependencies(
                Stream.concat(compared.stream(), other.compared.stream()).toList(),
                Stream.concat(optional.stream(), other.optional.stream()).collect(Collectors.toUnmodifiableSet()),
                Stream.concat(watches.stream(), other.watches.stream()).toList(),
                total && other.total);
    }

    Dependencies partial() {
        return new Dependencies(compared, optional, watches, false);
    }
}

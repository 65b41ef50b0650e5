package org.countermatch.intake.people;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Subject;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;

/**
 * The rows of a frozen extract that have the id 0, which old cohort files give to everyone whose number is not known.
 * Three or more such rows, all different, are taken as that many people. Two may be a duplicate or a correction, and are
 * refused like any repeated id. The services never do this: they could not correct or measure such a person.
 */
final class UnknownIds {
    static final String PLACEHOLDER = "0";

    private static final int FEWEST = 3;

    private record Held(long row, String content, Consumer<String> report) {}

    private final List<Held> held = new ArrayList<>();

    /** {@code report} enrols the row's person under the id that it is given. */
    void hold(long row, Subject subject, Consumer<String> report) {
        String content = Arrays.asList(
                        subject.birth(),
                        subject.entry(),
                        subject.exit(),
                        subject.event(),
                        new TreeMap<>(subject.values()))
                .toString();
        held.add(new Held(row, content, report));
    }

    void release(Table table, Column id, Ids otherIds) {
        boolean placeholder = held.size() >= FEWEST
                && held.stream().map(Held::content).distinct().count() == held.size()
                && IntStream.rangeClosed(1, held.size()).noneMatch(i -> otherIds.find(name(i)) >= 0);
        if (!placeholder) {
            held.stream().limit(1).forEach(first -> first.report().accept(PLACEHOLDER));
            held.stream()
                    .skip(1)
                    .forEach(each -> table.error(
                            each.row(),
                            id.name(),
                            PersonReader.repeated(
                                    id.name() + " " + Words.quote(PLACEHOLDER),
                                    held.get(0).row())));
            return;
        }
        table.warn("rows "
                + Words.list(
                        held.stream().map(each -> Long.toString(each.row())).toList())
                + " differ but all have the id 0, which was taken to mean \"not known\". They count as " + held.size()
                + " people, "
                + name(1) + " to " + name(held.size()) + ". If they are one person, keep one row.");
        // Numbered by content, so that row order does not reach the draw.
        held.sort(Comparator.comparing(Held::content));
        for (int i = 0; i < held.size(); i++) {
            held.get(i).report().accept(name(i + 1));
        }
    }

    private static String name(int number) {
        return PLACEHOLDER + "#" + number;
    }
}

package org.countermatch.cohort.study;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.study.Study;

/** Tells a change of design that gives sets more controls, and takes none away. */
final class TopUp {
    private static final List<String> SIZES = List.of("controls", "perStratum");

    private TopUp() {}

    static boolean onlyAddsControls(Study stored, Study next) {
        List<Integer> before = stored.design().scheme().membersPerCase();
        List<Integer> after = next.design().scheme().membersPerCase();
        return rest(stored).equals(rest(next))
                && before.size() == after.size()
                && IntStream.range(0, before.size()).allMatch(stratum -> after.get(stratum) >= before.get(stratum));
    }

    private static Map<?, ?> rest(Study study) {
        Map<?, ?> design =
                new HashMap<>((Map<?, ?>) study.document().find("design").orElseThrow());
        SIZES.forEach(design::remove);
        return design;
    }
}

package org.countermatch.intake.records;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.codes.Coding;

/** The different codings of some tables, each judged once by a study's lists. */
final class SeenCodings {
    private static final int MOST = 2_000_000;

    private final CodeLists lists;
    private final Set<String> prefixes;
    private final Map<Coding, SeenCoding> seen = new LinkedHashMap<>();

    SeenCodings(CodeLists lists) {
        this.lists = lists;
        prefixes = lists.prefixes();
    }

    /** In the order of their numbers. */
    List<SeenCoding> all() {
        return List.copyOf(seen.values());
    }

    SeenCoding add(Coding coding) {
        if (seen.size() >= MOST) {
            throw new InvalidInputException("the records have more than " + Words.count(MOST, "", "different codes")
                    + "; check that the column \"code\" holds codes, and that \"where\" names columns with few values");
        }
        return seen.computeIfAbsent(coding, this::judge);
    }

    private SeenCoding judge(Coding coding) {
        String code = Coding.fold(coding.code());
        boolean near = !coding.equals(Coding.of(coding.code(), ""))
                && IntStream.rangeClosed(0, code.length())
                        .anyMatch(length -> prefixes.contains(code.substring(0, length)));
        boolean kept = lists.wants(coding);
        return new SeenCoding(
                seen.size(),
                coding,
                kept,
                kept ? lists.matching(coding) : List.of(),
                kept ? lists.lackedBy(coding) : Map.of(),
                near);
    }
}

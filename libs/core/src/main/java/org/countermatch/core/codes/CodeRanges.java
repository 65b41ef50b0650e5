package org.countermatch.core.codes;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;

/** Codes by how they start: prefixes such as K92.2, and ranges of them such as K25-K28. */
record CodeRanges(Set<String> prefixes, Set<Range> ranges) {
    /** Both ends are included, with all that they start. */
    record Range(String low, String high) {
        boolean has(String code) {
            return code.length() >= Math.min(low.length(), high.length())
                    && code.compareTo(low) >= 0
                    && (code.compareTo(high) <= 0 || code.startsWith(high));
        }

        /** Every code in it starts with one of these. */
        Stream<String> starts() {
            int shared = Arrays.mismatch(low.toCharArray(), high.toCharArray());
            return shared < 0 || shared == Math.min(low.length(), high.length())
                    ? Stream.of(shared < 0 ? low : low.substring(0, shared))
                    : IntStream.rangeClosed(low.charAt(shared), high.charAt(shared))
                            .mapToObj(next -> low.substring(0, shared) + (char) next);
        }
    }

    static final CodeRanges NONE = new CodeRanges(Set.of(), Set.of());

    private static final String DEATH = Coding.fold(Coding.DEATH);

    static CodeRanges read(Section section, String key) {
        Set<String> prefixes = new HashSet<>();
        Set<Range> ranges = new HashSet<>();
        for (String given : section.texts(key, CodeList.MOST_CODES)) {
            String[] ends = given.replaceAll("[*%](?=\\s*(?:\\p{Pd}|$))", "").split("\\s*\\p{Pd}\\s*", -1);
            String low = Coding.fold(ends[0]);
            String high = Coding.fold(ends[ends.length - 1]);
            if (low.isEmpty()
                    || Pattern.compile("[*%?,;|\\[\\]^]|\\S\\s+\\S")
                            .matcher(String.join("", ends))
                            .find()) {
                throw section.error(
                        key,
                        "has " + Words.quote(given)
                                + ", which is not the start of a code; list each on its own, with no pattern, or put it under \"exact\"");
            }
            if (ends.length == 1) {
                prefixes.add(low);
            } else if (ends.length == 2
                    && stem(ends[0]) == stem(ends[1])
                    && (low.compareTo(high) <= 0 || low.startsWith(high))) {
                ranges.add(new Range(low, high));
            } else {
                throw section.error(
                        key,
                        "has " + Words.quote(given)
                                + ", which is not a range such as K25-K28; a code with a hyphen goes under \"exact\"");
            }
        }
        return new CodeRanges(Set.copyOf(prefixes), Set.copyOf(ranges));
    }

    boolean isEmpty() {
        return prefixes.isEmpty() && ranges.isEmpty();
    }

    /** Takes a folded code. A death is no subdivision of the diagnoses that start with D. */
    boolean has(String code) {
        if (code.equals(DEATH)) {
            return prefixes.contains(code);
        }
        for (int length = 1; length <= code.length(); length++) {
            if (prefixes.contains(code.substring(0, length))) {
                return true;
            }
        }
        return ranges.stream().anyMatch(range -> range.has(code));
    }

    /** Whether it is plain that this has all of the other's codes. */
    boolean covers(CodeRanges other) {
        return ranges.containsAll(other.ranges)
                && other.prefixes.stream().allMatch(prefix -> new CodeRanges(prefixes, Set.of()).has(prefix));
    }

    Stream<String> starts() {
        return Stream.concat(prefixes.stream(), ranges.stream().flatMap(Range::starts));
    }

    /** The length before any dot. That of a range's two ends is the same, unlike those of a LOINC code's two parts. */
    private static int stem(String code) {
        return code.contains(".") ? code.indexOf('.') : code.length();
    }
}

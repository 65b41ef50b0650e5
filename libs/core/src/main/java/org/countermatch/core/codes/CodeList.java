package org.countermatch.core.codes;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;

/** The codes that make up one thing, such as a disease or a class of drugs. */
public final class CodeList {
    static final int MOST_CODES = 20_000;

    private final CodeRanges include;
    private final Set<String> exact;
    private final Set<String> concepts;
    private final Limits limits;

    /** What holds back a record that is otherwise included. Where a part is empty, it holds back none. */
    private record Limits(
            CodeRanges exclude,
            Set<String> excludeConcepts,
            Set<String> systems,
            CodeRanges histology,
            CodeRanges behaviour) {
        static final Limits NONE = new Limits(CodeRanges.NONE, Set.of(), Set.of(), CodeRanges.NONE, CodeRanges.NONE);

        boolean takesSystem(String system) {
            return systems.isEmpty() || systems.contains(system.toLowerCase(Locale.ROOT));
        }

        boolean takesMorphology(Coding coding) {
            return (histology.isEmpty() || histology.has(Coding.fold(coding.histology())))
                    && (behaviour.isEmpty() || behaviour.has(Coding.fold(coding.behaviour())));
        }
    }

    private CodeList(CodeRanges include, Set<String> exact, Set<String> concepts, Limits limits) {
        this.include = include;
        this.exact = exact;
        this.concepts = concepts;
        this.limits = limits;
    }

    /** Reads a mapping, or else a list of prefixes and ranges. */
    static CodeList read(Section lists, String name) {
        CodeList list = lists.isSection(name)
                ? lists.section(name, CodeList::read)
                : new CodeList(CodeRanges.read(lists, name), Set.of(), Set.of(), Limits.NONE);
        if (!list.namesCodes()
                && list.limits.histology().isEmpty()
                && list.limits.behaviour().isEmpty()) {
            throw lists.error(name, "has no codes; give a list such as [K25-K28], or include, exact or concepts");
        }
        return list;
    }

    private static CodeList read(Section section) {
        if (section.keys().contains("file")) {
            throw section.error(
                    "file",
                    "can be read only where the study file is; use the command, which puts the codes in its place");
        }
        return new CodeList(
                CodeRanges.read(section, "include"),
                section.texts("exact", MOST_CODES).stream().map(Coding::fold).collect(Collectors.toSet()),
                concepts(section, "concepts"),
                new Limits(
                        CodeRanges.read(section, "exclude"),
                        concepts(section, "excludeConcepts"),
                        section.texts("system").stream()
                                .map(system -> system.toLowerCase(Locale.ROOT))
                                .collect(Collectors.toSet()),
                        CodeRanges.read(section, "histology"),
                        CodeRanges.read(section, "behaviour")));
    }

    private static Set<String> concepts(Section section, String key) {
        List<String> ids = section.texts(key, MOST_CODES);
        for (String id : ids) {
            if (!id.matches("[1-9]\\d{0,17}")) {
                throw section.error(key, "must be the ids of OMOP concepts, not " + Words.quote(id));
            }
        }
        return Set.copyOf(ids);
    }

    /** A record with several codes matches if one of them is included, and none is excluded. */
    public boolean matches(Coding coding) {
        List<String> codes = new ArrayList<>();
        if (limits.takesSystem(coding.system())) {
            codes.add(Coding.fold(coding.code()));
        }
        boolean ownSystem = !codes.isEmpty();
        for (String other : words(coding.otherCodes())) {
            int bar = other.lastIndexOf('|');
            if (limits.takesSystem(other.substring(0, Math.max(0, bar)))) {
                codes.add(Coding.fold(other.substring(bar + 1)));
            }
        }
        List<String> lineage = ownSystem ? words(coding.concepts()) : List.of();
        return (namesCodes()
                        ? codes.stream().anyMatch(code -> exact.contains(code) || include.has(code))
                                || lineage.stream().anyMatch(concepts::contains)
                        : ownSystem)
                && codes.stream().noneMatch(limits.exclude()::has)
                && lineage.stream().noneMatch(limits.excludeConcepts()::contains)
                && limits.takesMorphology(coding);
    }

    /** Whether it says which systems it is for, by their names or through concepts alone. */
    boolean knowsItsSystems() {
        return !limits.systems().isEmpty() || (include.isEmpty() && exact.isEmpty());
    }

    /** Whether a long number, as SNOMED and RxNorm have, is matched only because a shorter one starts it. */
    boolean takesNumberByItsStart(String code) {
        return code.matches("\\d{7,}")
                && !exact.contains(code)
                && !include.prefixes().contains(code)
                && include.has(code);
    }

    /** Whether it is plain that this matches every record that the other does. */
    boolean covers(CodeList other) {
        return (limits.equals(other.limits) || limits.equals(Limits.NONE))
                && namesCodes() == other.namesCodes()
                && include.covers(other.include)
                && other.exact.stream().allMatch(code -> exact.contains(code) || include.has(code))
                && concepts.containsAll(other.concepts);
    }

    Stream<String> concepts() {
        return Stream.concat(concepts.stream(), limits.excludeConcepts().stream());
    }

    Stream<String> starts() {
        return namesCodes() ? Stream.concat(include.starts(), exact.stream()) : Stream.of("");
    }

    private boolean namesCodes() {
        return !include.isEmpty() || !exact.isEmpty() || !concepts.isEmpty();
    }

    private static List<String> words(String text) {
        return text.isEmpty() ? List.of() : List.of(text.split(" +", -1));
    }
}

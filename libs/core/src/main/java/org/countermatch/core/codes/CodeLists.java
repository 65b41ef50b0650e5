package org.countermatch.core.codes;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;

/** A study's code lists. Only the records that one of them matches are kept. */
public final class CodeLists implements CodeFilter {
    private static final int MOST = 200;
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.-]{0,63}");

    private final Map<String, CodeList> lists;

    private CodeLists(Map<String, CodeList> lists) {
        this.lists = lists;
    }

    /** Reads the {@code codes} section of a study. */
    public static CodeLists read(Section study) {
        return new CodeLists(study.named("codes", MOST, (all, name) -> {
            if (!NAME.matcher(name).matches()) {
                throw all.error(name, "as a name must be a letter and up to 63 letters, digits, _, - or .");
            }
            return CodeList.read(all, name);
        }));
    }

    public boolean isEmpty() {
        return lists.isEmpty();
    }

    public Set<String> names() {
        return lists.keySet();
    }

    /** The name of a list that a key refers to, which has to be declared. */
    public String declared(Section section, String key, String name) {
        if (!lists.containsKey(name)) {
            throw section.error(
                    key,
                    "names " + Words.quote(name) + ", which is not among the code lists"
                            + (isEmpty() ? "; declare it under \"codes\"" : " (" + Words.list(names()) + ")"));
        }
        return name;
    }

    /** The names of the lists that match. */
    public List<String> matching(Coding coding) {
        return names().stream().filter(name -> get(name).matches(coding)).toList();
    }

    /** The lists that may match a record which none of the earlier ones did, or that name a concept which none did. */
    public List<String> widerThan(CodeLists earlier) {
        Set<Long> named = earlier.concepts();
        return names().stream()
                .filter(name -> earlier.lists.values().stream().noneMatch(old -> old.covers(get(name)))
                        || !get(name).concepts().map(Long::valueOf).allMatch(named::contains))
                .toList();
    }

    @Override
    public boolean wants(Coding coding) {
        return lists.values().stream().anyMatch(list -> list.matches(coding));
    }

    @Override
    public Set<Long> concepts() {
        return lists.values().stream()
                .flatMap(CodeList::concepts)
                .map(Long::valueOf)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    @Override
    public Set<String> prefixes() {
        return lists.values().stream().flatMap(CodeList::starts).collect(Collectors.toCollection(TreeSet::new));
    }

    CodeList get(String name) {
        return requireNonNull(lists.get(name));
    }
}

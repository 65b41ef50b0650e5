package org.countermatch.core.document;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * One mapping of a document, read key by key. It refuses the keys that nobody asked for, and keeps what was read
 * in its proper type, so that two spellings of one definition give equal documents.
 */
public final class Section {
    private static final int LONGEST_TEXT = 4000;
    private static final int LONGEST_LIST = 1000;

    private final String path;
    private final Map<String, Object> given = new LinkedHashMap<>();
    private final Map<String, Object> read = new LinkedHashMap<>();
    private final Set<String> known = new LinkedHashSet<>();

    public Section(String path, Map<?, ?> entries) {
        this.path = path;
        entries.forEach((key, value) -> given.put(String.valueOf(key), value));
    }

    public Set<String> keys() {
        return given.keySet();
    }

    public boolean has(String key) {
        known.add(key);
        return given.get(key) != null;
    }

    /** Whether a list is given, for a key where an empty one says something. That is then kept in the document. */
    public boolean hasList(String key) {
        if (has(key)) {
            read.putIfAbsent(key, List.of());
        }
        return has(key);
    }

    public boolean isList(String key) {
        return given.get(key) instanceof List;
    }

    public boolean isSection(String key) {
        return given.get(key) instanceof Map;
    }

    public String text(String key) {
        return keep(key, asText(key, value(key)));
    }

    public @Nullable String optionalText(String key) {
        return has(key) ? text(key) : null;
    }

    public double number(String key) {
        return keep(key, asNumber(key, value(key)));
    }

    public int integer(String key, int least, int most) {
        return keep(key, asInteger(key, value(key), least, most));
    }

    public long longInteger(String key) {
        String text = asText(key, value(key));
        try {
            return keep(key, Long.parseLong(text));
        } catch (NumberFormatException e) {
            throw error(key, "must be a whole number of at most 18 digits, not " + Words.quote(text));
        }
    }

    public Moment moment(String key) {
        Moment moment = asMoment(key, value(key));
        keep(key, moment.toPlain());
        return moment;
    }

    public boolean flag(String key) {
        if (!has(key)) {
            return false;
        }
        return switch (asText(key, value(key)).toLowerCase(Locale.ROOT)) {
            case "true", "yes" -> keep(key, true);
            case "false", "no" -> keep(key, false);
            default -> throw error(key, "must be true or false");
        };
    }

    public <T> T choice(String key, Map<String, T> options) {
        String text = asText(key, value(key));
        for (Map.Entry<String, T> option : options.entrySet()) {
            if (option.getKey().equalsIgnoreCase(text)) {
                keep(key, option.getKey());
                return option.getValue();
            }
        }
        throw error(
                key, "must be one of " + Words.list(new TreeSet<>(options.keySet())) + ", not " + Words.quote(text));
    }

    public <E extends Enum<E>> E choice(String key, E fallback) {
        if (!has(key)) {
            return fallback;
        }
        return choice(
                key,
                Stream.of(fallback.getDeclaringClass().getEnumConstants())
                        .collect(Collectors.toMap(Words::camelCase, constant -> constant)));
    }

    /** Empty if the key is absent. Here and in the other lists, one value may stand for a list of one. */
    public List<String> texts(String key) {
        return items(key, item -> asText(key, item), item -> item);
    }

    /** A list that may be longer than most; empty if the key is absent. */
    public List<String> texts(String key, int most) {
        return items(key, most, item -> asText(key, item), item -> item);
    }

    public List<String> distinctTexts(String key) {
        List<String> texts = texts(key);
        if (new HashSet<>(texts).size() < texts.size()) {
            throw error(key, "lists a value twice");
        }
        return texts;
    }

    public List<Double> numbers(String key) {
        return items(key, item -> asNumber(key, item), item -> item);
    }

    public List<Integer> integers(String key, int least, int most) {
        return items(key, item -> asInteger(key, item, least, most), item -> item);
    }

    public List<Moment> moments(String key) {
        return items(key, item -> asMoment(key, item), Moment::toPlain);
    }

    /** Reads a nested mapping. An absent one is read as empty. */
    public <T> T section(String key, Function<Section, T> reader) {
        if (has(key) && !isSection(key)) {
            throw error(key, "must be a mapping of keys to values");
        }
        Section inner = new Section(pathTo(key), given.get(key) instanceof Map<?, ?> map ? map : Map.of());
        T result = reader.apply(inner);
        Map<String, Object> document = inner.finish();
        if (!document.isEmpty()) {
            keep(key, document);
        }
        return result;
    }

    /** Reads a list of mappings, which must not be empty. */
    public <T> List<T> sections(String key, int most, Function<Section, T> reader) {
        if (!(value(key) instanceof List<?> items) || items.isEmpty() || items.size() > most) {
            throw error(key, "must be a list of 1 to " + most + " mappings");
        }
        Map<String, Object> numbered = new LinkedHashMap<>();
        items.forEach(item -> numbered.put(Integer.toString(numbered.size() + 1), item));
        Section inner = new Section(pathTo(key), numbered);
        return numbered.keySet().stream()
                .map(number -> inner.section(number, reader))
                .toList();
    }

    /** Reads a list whose items are each a text, or a mapping. Empty if the key is absent. */
    public void textsAndSections(String key, Consumer<String> text, Consumer<Section> mapping) {
        items(
                key,
                item -> {
                    if (!(item instanceof Map<?, ?> entries)) {
                        text.accept(asText(key, item));
                        return asText(key, item);
                    }
                    Section inner = new Section(pathTo(key), entries);
                    mapping.accept(inner);
                    return (Object) inner.finish();
                },
                item -> item);
    }

    /** A mapping in the place of this one, to be read apart from it. */
    public Section again(Map<?, ?> entries) {
        return new Section(path, entries);
    }

    public Map<String, Object> given() {
        return Collections.unmodifiableMap(given);
    }

    /** This mapping as it was given, for another reader to check. */
    public Map<String, Object> unread() {
        known.addAll(given.keySet());
        return Collections.unmodifiableMap(given);
    }

    /** A number strictly between the two limits. */
    public double between(String key, double low, double high) {
        double value = number(key);
        if (!(low < value && value < high)) {
            throw error(
                    key,
                    "must lie between " + Decimals.format(low) + " and " + Decimals.format(high) + ", not "
                            + Decimals.format(value));
        }
        return value;
    }

    /** Reads a nested mapping whose keys are the user's own names. */
    public <T> Map<String, T> named(String key, int most, BiFunction<Section, String, T> reader) {
        return section(key, inner -> {
            if (inner.keys().size() > most) {
                throw error(key, "has more than " + most + " entries");
            }
            Map<String, T> entries = new LinkedHashMap<>();
            inner.keys().forEach(name -> entries.put(name, reader.apply(inner, name)));
            return Collections.unmodifiableMap(entries);
        });
    }

    public Map<String, Object> finish() {
        for (String key : given.keySet()) {
            if (!known.contains(key)) {
                throw new InvalidInputException(new InputError(
                        null,
                        null,
                        pathTo(key),
                        "unknown key " + Words.quote(pathTo(key)) + "; the keys here are " + Words.list(known)));
            }
        }
        return Collections.unmodifiableMap(read);
    }

    public InvalidInputException error(String key, String message) {
        return new InvalidInputException(new InputError(null, null, pathTo(key), pathTo(key) + " " + message));
    }

    public <T> T keep(String key, T value) {
        read.put(key, value);
        return value;
    }

    @Nullable
    Object kept(String key) {
        return read.get(key);
    }

    private Object value(String key) {
        if (!has(key)) {
            List<String> filled =
                    keys().stream().filter(each -> given.get(each) != null).toList();
            throw error(key, "is required" + (filled.isEmpty() ? "" : "; the keys given are " + Words.list(filled)));
        }
        return requireNonNull(given.get(key));
    }

    private <T> List<T> items(String key, Function<Object, T> parser, Function<T, Object> plain) {
        return items(key, LONGEST_LIST, parser, plain);
    }

    private <T> List<T> items(String key, int most, Function<Object, T> parser, Function<T, Object> plain) {
        if (!has(key)) {
            return List.of();
        }
        List<?> items = value(key) instanceof List<?> list ? list : List.of(value(key));
        if (items.size() > most) {
            throw error(key, "has more than " + most + " values");
        }
        List<T> parsed = items.stream().map(parser).toList();
        if (!parsed.isEmpty()) {
            keep(key, parsed.stream().map(plain).toList());
        }
        return parsed;
    }

    private String asText(String key, @Nullable Object value) {
        if (value instanceof Map || value instanceof List) {
            throw error(key, "must be a single value, not a list or mapping");
        }
        String text = value instanceof Double number && Double.isFinite(number)
                ? Decimals.format(number)
                : Objects.toString(value, "").strip();
        if (text.isEmpty() || text.indexOf('\0') >= 0) {
            throw error(key, "has an empty or unreadable value");
        }
        if (text.length() > LONGEST_TEXT) {
            throw error(key, "is longer than " + LONGEST_TEXT + " characters");
        }
        return text;
    }

    private double asNumber(String key, Object value) {
        String text = asText(key, value);
        Double number = Decimals.parse(text);
        if (number == null) {
            throw error(key, "must be a number, not " + Words.quote(text));
        }
        return number;
    }

    private int asInteger(String key, Object value, int least, int most) {
        double number = asNumber(key, value);
        if (number != Math.rint(number) || number < least || number > most) {
            throw error(
                    key, "must be a whole number from " + least + " to " + most + ", not " + Decimals.format(number));
        }
        return (int) number;
    }

    private Moment asMoment(String key, Object value) {
        String text = asText(key, value);
        Moment moment = Moment.parse(text);
        if (moment == null) {
            throw error(key, "must be a number or a date such as 2020-01-31, not " + Words.quote(text));
        }
        return moment;
    }

    private String pathTo(String key) {
        return path.isEmpty() ? key : path + "." + key;
    }
}

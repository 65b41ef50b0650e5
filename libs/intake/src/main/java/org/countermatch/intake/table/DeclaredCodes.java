package org.countermatch.intake.table;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.doubt.Spellings;
import org.jspecify.annotations.Nullable;

/** The levels or event codes that a study names, as one column spells them: by code, or by the file's value labels. */
public final class DeclaredCodes {
    private static final Pattern WHOLE_WITH_ZEROS = Pattern.compile("(-?\\d+)[.,]0+");
    private static final Pattern EXPONENT = Pattern.compile("-?\\d(?:[.,]\\d+)?[eE][+-]\\d\\d");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("-?\\d+,\\d+");

    private final List<String> names;
    private final Map<String, String> labels;
    private final boolean byLabel;

    /** Labels can be digits too, as when R writes the factor 0, 1 with the codes 1, 2. The reading that fits more names is taken. */
    public DeclaredCodes(Table table, Column column, List<String> names) {
        this(
                column.name(),
                table.labels(column),
                names,
                table.format.labelled(),
                doubt -> table.error(0, column.name(), doubt));
    }

    /** The doubt is about a name that fits both readings, where no setting chooses. */
    DeclaredCodes(
            String column,
            Map<String, String> labels,
            List<String> names,
            FileFormat.Labelled setting,
            Consumer<String> doubt) {
        this.names = names;
        this.labels = labels;
        long codes = names.stream().filter(labels::containsKey).count();
        long labelled =
                names.stream().filter(name -> among(labels.values(), name)).count();
        byLabel = labelled == codes ? codes > 0 && setting == FileFormat.Labelled.LABELS : labelled > codes;
        if (labelled == codes && setting == FileFormat.Labelled.DETECT) {
            names.stream()
                    .filter(name -> labels.containsKey(name)
                            && among(labels.values(), name)
                            && !name.equalsIgnoreCase(labels.get(name)))
                    .findFirst()
                    .ifPresent(name -> doubt.accept("in " + column + ", " + Words.quote(name)
                            + " is both the label of a code, and a code whose own label is "
                            + Words.quote(Objects.toString(labels.get(name)))
                            + "; set format.labelled in the study to codes or labels"));
        }
    }

    /** The name that a cell spells, in any letter case, width and spacing. A declared name counts even if it looks missing, like NA. */
    public @Nullable String find(String cell) {
        if (names.isEmpty()) {
            return null;
        }
        String label = labels.get(cell);
        String name = spelt(byLabel && label != null ? label : cell);
        if (name != null || label == null) {
            return name;
        }
        boolean taken = byLabel ? among(labels.values(), cell) : labels.containsKey(label);
        return taken ? null : spelt(byLabel ? cell : label);
    }

    /** What to call a value that the study does not name. */
    String undeclared(String cell) {
        return byLabel ? labels.getOrDefault(cell, cell) : whole(cell);
    }

    public @Nullable String label(String cell) {
        return labels.get(cell);
    }

    /** A code as a number's plain spelling, if a program wrote it as 2.0, 2e+00 or 0,5. Other digits stay: 250.10 is not 250.1. */
    public static String plain(String text) {
        if (EXPONENT.matcher(text).matches()) {
            return Decimals.format(Double.parseDouble(text.replace(',', '.')));
        }
        String whole = whole(text);
        return DECIMAL_COMMA.matcher(whole).matches() ? whole.replace(',', '.') : whole;
    }

    private @Nullable String spelt(String text) {
        if (names.contains(text)) {
            return names.get(names.indexOf(text));
        }
        String plain = plain(text);
        String tight = Spellings.tight(text);
        // Where letter case tells two names apart, as AA and Aa, a third spelling is neither.
        List<String> alike = names.stream()
                .filter(name -> name.equals(plain) || Spellings.tight(name).equalsIgnoreCase(tight))
                .toList();
        return alike.size() == 1 ? alike.get(0) : null;
    }

    private static boolean among(Collection<String> texts, String name) {
        return texts.stream().anyMatch(name::equalsIgnoreCase);
    }

    /** Programs write a code of 2 as 2.0 once its column has a gap. */
    private static String whole(String text) {
        Matcher match = WHOLE_WITH_ZEROS.matcher(text);
        return match.matches() ? match.group(1) : text;
    }
}

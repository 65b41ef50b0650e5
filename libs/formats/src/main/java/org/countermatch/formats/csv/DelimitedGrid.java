package org.countermatch.formats.csv;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/**
 * CSV and its kin. The separator is the one under which the header has the most of the wanted names.
 *
 * @param aligned whether a run of separators counts as one
 */
public record DelimitedGrid(Source source, Text text, char separator, boolean aligned) implements Grid {
    /** OMOP's vocabularies come from Athena with tabs between the cells and no quoting, so a name's quotation marks are its own. */
    private static final Pattern ATHENA = Pattern.compile("(?i)concept_id\tconcept_name\t");

    private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

    private static final int HEAD = 1 << 16;

    public static Located locate(Source source, Text text, Set<String> wanted, Consumer<String> warn)
            throws IOException {
        Located best = null;
        InvalidInputException failure = null;
        String head = text.head(HEAD);
        for (char separator : SEPARATORS) {
            if (best != null && best.header().matches() > 1 && head.indexOf(separator) < 0) {
                continue;
            }
            Grid grid = new DelimitedGrid(source, text, separator, false);
            try {
                Header header = Header.find(grid, wanted);
                if (best == null
                        || header.matches() > best.header().matches()
                        || (header.matches() == 0
                                && best.header().matches() == 0
                                && header.names().size() > best.header().names().size())) {
                    best = new Located(grid, header);
                }
            } catch (InvalidInputException e) {
                failure = failure == null ? e : failure;
            }
        }
        if (best == null || best.header().matches() <= 0) {
            Located spaced = spaced(source, text, head, wanted);
            if (spaced != null) {
                return withRowNames(spaced, head, warn);
            }
        }
        if (failure != null && (best == null || best.header().matches() <= 0)) {
            throw failure;
        }
        return withRowNames(requireNonNull(best), head, warn);
    }

    /** Spaces also stand within names, so they separate only a header of quoted names, or of several that are wanted. */
    private static @Nullable Located spaced(Source source, Text text, String head, Set<String> wanted)
            throws IOException {
        String first = head.lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .findFirst()
                .orElse("");
        Grid grid = new DelimitedGrid(
                source, text, ' ', first.startsWith(" ") || first.strip().contains("  "));
        try {
            Header header = Header.find(grid, wanted);
            boolean quoted = first.matches("\\s*\"[^\"]*+\"(?: ++\"[^\"]*+\")++\\s*");
            return quoted
                            || (header.matches() > 1
                                    && header.names().stream().noneMatch(name -> name.matches(".*[,;|\t].*")))
                    ? new Located(grid, header)
                    : null;
        } catch (InvalidInputException notThisSeparator) {
            return null;
        }
    }

    /**
     * R's write.table starts each row with its name, for which the header has no cell. An unquoted separator within a value
     * looks the same, so the names have to be quoted as R does, or else be numbers where no comma is in play.
     */
    private static Located withRowNames(Located found, String head, Consumer<String> warn) throws IOException {
        Header header = found.header();
        List<List<?>> rows = new ArrayList<>();
        try {
            found.grid()
                    .scan((row, cells) -> row <= header.row()
                            || (rows.add(cells)
                                    && cells.size() == header.names().size() + 1
                                    && rows.size() < HEADER_WITHIN));
        } catch (InvalidInputException reportedWhenTheRowsGetThere) {
            return found;
        }
        int width = header.names().size();
        if (rows.stream().anyMatch(cells -> cells.size() != width + 1)
                || rows.stream().allMatch(cells -> cells.get(width).toString().isBlank())) {
            return found;
        }
        List<String> names = rows.stream().map(cells -> cells.get(0).toString()).toList();
        char separator = found.grid().separator();
        boolean numbered = names.stream().allMatch(name -> name.matches("[1-9]\\d{0,17}"));
        boolean quoted = head.contains("\n\"" + names.get(0) + '"' + separator)
                && head.contains('"' + header.names().get(0) + '"');
        if (names.stream().distinct().count() < names.size()
                || !(quoted || (numbered && names.size() > 1 && separator != ','))) {
            return found;
        }
        if (!quoted || !numbered) {
            warn.accept(
                    "each row has one cell more than the header. The first was taken as the row's name, as R's write.table gives it.");
        }
        return new Located(
                found.grid(),
                new Header(
                        header.row(),
                        Stream.concat(Stream.of(""), header.names().stream()).toList(),
                        header.matches()));
    }

    @Override
    public void stream(Visitor visitor) throws IOException {
        boolean padded = isPadded();
        new CsvParser(source, aligned)
                .read(
                        CsvReader.builder()
                                .fieldSeparator(separator)
                                .quoteCharacter(isUnquoted() ? '\uFFFF' : '"')
                                .allowExtraFields(true)
                                .allowMissingFields(true)
                                .allowExtraCharsAfterClosingQuote(!padded)
                                .trimWhitespacesAroundQuotes(padded)
                                .maxBufferSize(2 * Limits.ROW_CHARACTERS),
                        text.open(),
                        visitor);
    }

    @Override
    public void scan(Visitor visitor) throws IOException {
        stream((row, cells) -> visitor.visit(row, List.copyOf(cells)));
    }

    private boolean isUnquoted() throws IOException {
        return separator == '\t' && ATHENA.matcher(text.head(64)).lookingAt();
    }

    /** The parser that takes spaces around quotes is slower, so only a file that has them gets it. */
    private boolean isPadded() throws IOException {
        String head = text.head(HEAD);
        return separator != '\t'
                && separator != ' '
                && head.indexOf('"') >= 0
                && Pattern.compile("(?m)(?:^|[" + separator + "]) +\"[^\"" + separator + "]|[^\"" + separator
                                + "\\n]\" +(?:[" + separator + "]|$)")
                        .matcher(head)
                        .find();
    }
}

package org.countermatch.formats.grid;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.formats.grid.Grid.Header;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/** Goes through a table's top rows for its header, past a title and any comments that start with #. */
final class HeaderSearch implements Grid.Visitor {
    private final Set<String> wanted;
    private Header best = Header.NONE;
    private @Nullable Header comment;
    private int seen;

    HeaderSearch(Set<String> wanted) {
        this.wanted = wanted;
    }

    /** A file with nothing but comments has the last for its header. */
    Header best() {
        return best.matches() < 0 && comment != null ? comment : best;
    }

    @Override
    public boolean visit(long row, List<?> cells) {
        List<String> names = cells.stream()
                .map(cell -> Text.clean(cell instanceof Grid.TypedNumber number ? number.text() : cell.toString()))
                .toList();
        if (filled(names) == 0) {
            return ++seen < Grid.HEADER_WITHIN;
        }
        // Data may start with # too, as ids do.
        if (names.get(0).startsWith("#") && !(comment != null && isDataUnder(comment, names))) {
            comment = header(row, uncommented(names));
            return best.matches() < 0 || ++seen < Grid.HEADER_WITHIN;
        }
        if (comment != null && isDataUnder(comment, names) && header(row, names).matches() == 0) {
            consider(comment);
        }
        comment = null;
        consider(header(row, names));
        return ++seen < Grid.HEADER_WITHIN;
    }

    private void consider(Header candidate) {
        // Where no name is known, a title still gives way to the first row with several cells.
        boolean belowTitle = candidate.matches() == 0
                && best.matches() == 0
                && filled(candidate.names()) > 1
                && filled(best.names()) == 1;
        if (candidate.matches() > best.matches() || belowTitle) {
            best = candidate;
        }
    }

    /** NumPy and others write the header itself as the last comment. Then values follow it, cell for cell. */
    private static boolean isDataUnder(Header comment, List<String> cells) {
        return cells.size() == comment.names().size()
                && comment.names().stream().noneMatch(HeaderSearch::isValue)
                && cells.stream().anyMatch(HeaderSearch::isValue);
    }

    private static boolean isValue(String cell) {
        return cell.matches("[-+.]?\\d[\\d.,:/ -]*");
    }

    private List<String> uncommented(List<String> names) {
        String first = names.get(0).replaceFirst("^#+\\s*", "");
        return first.isEmpty() || wanted.contains(Text.fold(names.get(0)))
                ? names
                : Stream.concat(Stream.of(first), names.stream().skip(1)).toList();
    }

    private Header header(long row, List<String> names) {
        return new Header(
                row,
                names,
                names.stream()
                        .map(Text::fold)
                        .filter(wanted::contains)
                        .distinct()
                        .count());
    }

    private static long filled(List<String> names) {
        return names.stream().filter(name -> !name.isEmpty()).count();
    }
}

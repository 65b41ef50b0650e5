package org.countermatch.report;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.io.csv.CsvOutput;

/** A table of text. */
final class ReportTable {
    final String caption;
    final List<String> header;
    final List<Row> rows = new ArrayList<>();
    final Set<String> notes = new LinkedHashSet<>();

    /** A row stands alone, heads some levels, or is one of them. */
    enum Kind {
        PLAIN,
        HEAD,
        LEVEL
    }

    record Row(Kind kind, List<String> cells) {
        /** Its class in the style sheet. */
        public String style() {
            return Words.camelCase(kind);
        }
    }

    ReportTable(String caption, List<String> header) {
        this.caption = caption;
        this.header = header;
    }

    void add(Kind kind, String label, String... cells) {
        add(kind, label, List.of(cells));
    }

    /** Cells that are left out at the end are empty. */
    void add(Kind kind, String label, List<String> cells) {
        rows.add(new Row(
                kind,
                Stream.of(
                                Stream.of(kind == Kind.HEAD ? Labels.capital(label) : label),
                                cells.stream(),
                                Collections.nCopies(header.size(), "").stream())
                        .flatMap(each -> each)
                        .limit(header.size())
                        .toList()));
    }

    /** With a byte-order mark, without which a spreadsheet misreads the dashes. Each line that comes below it has a row to itself. */
    String csv(List<String> below) {
        StringWriter out = new StringWriter();
        out.write('\uFEFF');
        try {
            CsvOutput.writeCells(
                    out,
                    header,
                    write -> Stream.concat(
                                    rows.stream().map(Row::cells),
                                    below.stream().map(List::of))
                            .forEach(cells -> write.accept(new ArrayList<>(cells))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString();
    }
}

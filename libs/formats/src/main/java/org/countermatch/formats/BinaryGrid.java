package org.countermatch.formats;

import java.io.IOException;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.RefusedException;
import org.countermatch.formats.grid.Grid;
import org.countermatch.formats.parquet.ParquetFile;
import org.countermatch.formats.sas.SasFile;
import org.countermatch.formats.spss.SpssFile;
import org.countermatch.formats.stata.StataFile;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/** The files of statistical packages, and Parquet. Rows are numbered from 1, as those packages show them. */
public final class BinaryGrid implements Grid {
    private final Source source;
    private final DataFile.Format format;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final Consumer<String> warn;
    private final DataFile file;
    private final List<DataFile.Field> fields;

    /** Each warning is given once, when a cell that it concerns is first looked at. */
    public BinaryGrid(Source source, DataFile.Format format, @Nullable String encoding, Consumer<String> warn) {
        this.source = source;
        this.format = format;
        this.warn = warning -> {
            if (warned.add(warning)) {
                warn.accept(warning);
            }
        };
        file = guarded(() -> read(format, new SourceContent(source), encoding, this.warn));
        fields = file.fields();
    }

    /** Null if the file is of none of these formats. */
    public static Grid.@Nullable Located locate(Source source, FileFormat format, Consumer<String> warn)
            throws IOException {
        DataFile.Format found = Signature.of(source);
        if (found == null) {
            return null;
        }
        BinaryGrid grid = new BinaryGrid(source, found, format.encoding(), warn);
        return new Located(grid, new Header(0, grid.names(), 0));
    }

    public List<String> names() {
        return fields.stream().map(field -> Text.clean(field.name())).toList();
    }

    @Override
    public Map<String, String> labels(int column) {
        return fields.get(column).labels();
    }

    @Override
    public int weights() {
        return file.weights();
    }

    @Override
    public void scan(Visitor visitor) throws IOException {
        scan(visitor, false);
    }

    /** To be shown, a cell that no study can use comes as its text, if it has one. */
    public void scan(Visitor visitor, boolean shown) throws IOException {
        try (DataFile.Rows rows = guarded(file::open)) {
            long number = 0;
            Step<Optional<IntFunction<Object>>> next = () -> Optional.ofNullable(rows.next());
            Optional<IntFunction<Object>> row = guarded(next);
            while (row.isPresent() && visitor.visit(++number, new Cells(row.get(), shown))) {
                row = guarded(next);
            }
        }
    }

    private interface Step<T> {
        T run() throws IOException;
    }

    /** The parsers leave bounds to the buffers that they read from, so whatever they throw means damage. */
    private <T> T guarded(Step<T> step) {
        try {
            return step.run();
        } catch (InvalidInputException e) {
            throw e;
        } catch (RefusedException e) {
            throw source.error(null, String.valueOf(e.getMessage()));
        } catch (IOException | RuntimeException e) {
            String kind = switch (format) {
                case SAS -> "a SAS";
                case STATA -> "a Stata";
                case SPSS -> "an SPSS";
                case PARQUET -> "a Parquet";
            };
            throw source.error(null, "is " + kind + " file that is damaged or cut short; copy or export it again");
        }
    }

    /** Spells only the cells that are asked for. */
    private final class Cells extends AbstractList<Object> {
        private final IntFunction<Object> row;
        private final boolean shown;
        private int lastColumn = -1;
        private Object last = "";

        Cells(IntFunction<Object> row, boolean shown) {
            this.row = row;
            this.shown = shown;
        }

        /** A reader asks for the same cell several times running. */
        @Override
        public Object get(int column) {
            if (column != lastColumn) {
                last = spell(column);
                lastColumn = column;
            }
            return last;
        }

        private Object spell(int column) {
            String caution = fields.get(column).caution();
            if (caution != null) {
                warn.accept(caution);
            }
            Object cell = row.apply(column);
            if (cell instanceof DataFile.Numeral numeral) {
                return new TypedNumber(numeral.text());
            }
            if (cell instanceof DataFile.Opaque opaque) {
                return shown && !opaque.text().isEmpty() ? opaque.text() : new Unusable(opaque.what());
            }
            // Unlike an empty cell, a code for "unknown" does not say that someone is still followed.
            return cell == DataFile.Missing.DECLARED ? "." : cell;
        }

        @Override
        public int size() {
            return fields.size();
        }
    }

    /** Reads all but the rows. The encoding is for text whose own the file does not declare. */
    private static DataFile read(
            DataFile.Format format, DataFile.Content content, @Nullable String encoding, Consumer<String> warn)
            throws IOException {
        Decoder decoder = new Decoder(encoding, warn);
        return switch (format) {
            case SAS -> new SasFile(content, decoder);
            case STATA -> new StataFile(content, decoder);
            case SPSS -> new SpssFile(content, decoder, warn);
            case PARQUET -> new ParquetFile(content, decoder);
        };
    }
}

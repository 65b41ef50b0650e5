package org.countermatch.cli.offline;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Locale;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.table.Conversion;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Shows a table as it is read. */
@Command(
        name = "convert",
        description = "Print any table as UTF-8 CSV: codes rather than labels, ISO dates, and missing values empty.")
public final class ConvertCommand extends Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "FILE",
            description = "CSV, TSV, JSON, NDJSON, xlsx, SAS, Stata, SPSS or Parquet, gzipped or not.")
    Path file = Path.of("");

    @Option(names = "--encoding", paramLabel = "NAME", description = "As format.encoding in a study.")
    @Nullable
    Charset encoding;

    @Option(names = "--dates", paramLabel = "dmy|mdy", description = "As format.dates in a study.")
    String dates = "detect";

    @Option(names = "--decimal", paramLabel = "point|comma", description = "As format.decimal in a study.")
    String decimal = "detect";

    @Option(names = "--sheet", paramLabel = "NAME", description = "A workbook's sheet, if not the first.")
    @Nullable
    String sheet;

    @Override
    public Integer call() throws IOException {
        FileFormat format = new FileFormat(
                choice(FileFormat.DateOrder.class, dates, "--dates must be dmy or mdy"),
                choice(FileFormat.DecimalMark.class, decimal, "--decimal must be point or comma"),
                encoding == null ? null : encoding.name(),
                sheet);
        SummaryText.warn(Conversion.toCsv(Source.of(file), format, out()), err());
        return 0;
    }

    private static <T extends Enum<T>> T choice(Class<T> kind, String name, String otherwise) {
        try {
            return Enum.valueOf(kind, name.toUpperCase(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            throw new InvalidInputException(otherwise);
        }
    }
}

package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Files that SAS, Stata, SPSS and Parquet's writers made, against the values that haven and DuckDB find in them. */
class PublicFilesTest {
    private static final Path FILES = Path.of("../../shared/stat-files");
    private static final String EXPECTED = ".expected.csv";

    @TestFactory
    Stream<DynamicTest> convertGivesTheExpectedValues() throws IOException {
        Run.needs(Files.exists(FILES), FILES.toString());
        try (Stream<Path> all = Files.walk(FILES)) {
            List<String> files = all.map(Path::toString)
                    .filter(name -> name.endsWith(EXPECTED))
                    .map(name -> name.replace(EXPECTED, ""))
                    .sorted()
                    .toList();
            assertThat(files).hasSizeGreaterThanOrEqualTo(42);
            return files.stream().map(file -> DynamicTest.dynamicTest(file, () -> compare(file)));
        }
    }

    private static void compare(String file) throws IOException {
        Run run = Run.of("convert", file);
        if (file.endsWith(".xpt")) {
            assertThat(run.status()).isEqualTo(Countermatch.BAD_INPUT);
            assertThat(run.err()).contains("SAS transport file", "haven::read_xpt(\"" + file + "\")");
            return;
        }
        assertThat(run.status()).as(run.err()).isZero();
        List<List<String>> found = rows(run.out());
        List<List<String>> expected = rows(Files.readString(Path.of(file + EXPECTED)));
        List<List<String>> columns =
                file.endsWith("sav") ? rows(Files.readString(Path.of(file + ".columns.csv"))) : List.of();
        assertThat(found).hasSameSizeAs(expected).startsWith(expected.get(0));
        for (int row = 1; row < expected.size(); row++) {
            List<Object> wanted = new ArrayList<>();
            for (String cell : expected.get(row)) {
                boolean missing = cell.matches("\\.[a-z]")
                        || (!columns.isEmpty() && userMissing(cell, columns.get(wanted.size() + 1)));
                wanted.add(missing ? "" : value(cell, file));
            }
            assertThat(found.get(row).stream().map(cell -> value(cell, file)).toList())
                    .as(file + " row " + row)
                    .isEqualTo(wanted);
        }
    }

    /** A column's description ends with its missing values and its missing range. */
    private static boolean userMissing(String cell, List<String> column) {
        String[] range = column.get(6).split("\\|");
        return List.of(column.get(5).split("\\|")).contains(cell)
                || (range.length == 2
                        && Double.parseDouble(cell) >= Double.parseDouble(range[0])
                        && Double.parseDouble(cell) <= Double.parseDouble(range[1]));
    }

    /** Numbers must be equal to the last bit. haven widens Stata's floats, so those are taken as the floats that they are. */
    private static Object value(String cell, String file) {
        Double number = Decimals.parse(cell);
        if (number == null) {
            return file.endsWith(".parquet") ? cell.replaceFirst("^(\\d{4}-\\d\\d-\\d\\d) ", "$1T") : cell;
        }
        boolean widened = file.endsWith(".dta") && number.floatValue() == number && number != Math.rint(number);
        return widened ? Double.valueOf(Float.toString(number.floatValue())) : number;
    }

    private static List<List<String>> rows(String csv) {
        return CsvReader.builder().skipEmptyLines(false).ofCsvRecord(csv).stream()
                .map(CsvRecord::getFields)
                .toList();
    }
}

package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.countermatch.intake.doubt.Placeholders;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds every column of numbers or dates in R's survival and Epi against the rule for placeholders. See docs/reference/tables.md. */
class PlaceholderSurveyTest {
    @TempDir
    Path folder;

    @Test
    @Tag("long")
    void noRightColumnIsRefusedAndMostPlantedCodesAre() throws IOException, InterruptedException {
        Rscript.needs("survival", "Epi");
        new Rscript(folder).run("""
        lines <- character()
        for (package in c("survival", "Epi")) {
          found <- new.env()
          items <- data(package = package)$results[, "Item"]
          data(list = unique(gsub(".*[(]|[)]", "", items)), package = package, envir = found)
          for (name in ls(found)) if (is.data.frame(found[[name]])) for (column in names(found[[name]])) {
            x <- found[[name]][[column]]
            kind <- if (inherits(x, "Date")) "DATE" else if (is.numeric(x)) "NUMBER" else next
            x <- as.numeric(x)
            lines <- c(lines, paste(c(paste0(name, "$", column), kind, x[is.finite(x)]), collapse = "\\t"))
          }
        }
        writeLines(lines, "columns.txt")
        """);
        List<String> columns = Files.readAllLines(folder.resolve("columns.txt"));
        Map<String, String> refused = new TreeMap<>();
        int planted = 0;
        int caught = 0;
        for (String line : columns) {
            List<String> cells = List.of(line.split("\t"));
            Placeholders values = new Placeholders(Placeholders.Scale.valueOf(cells.get(1)));
            double[] numbers =
                    cells.stream().skip(2).mapToDouble(Double::parseDouble).toArray();
            DoubleStream.of(numbers).forEach(number -> values.add(number, 1));
            if (!values.suspects().isEmpty()) {
                refused.put(cells.get(0), values.finding());
            } else if (cells.get(1).equals("NUMBER") && DoubleStream.of(numbers).allMatch(number -> number < 999)) {
                IntStream.range(0, 5).forEach(time -> values.add(999, 1));
                planted++;
                caught += values.suspects().contains(999.0) ? 1 : 0;
            }
        }
        System.out.println(
                columns.size() + " columns, refused " + refused + "; 999 caught in " + caught + " of " + planted);
        assertThat(columns).hasSizeGreaterThan(500);
        assertThat(refused).isEmpty();
        assertThat(caught).isGreaterThan(planted * 9 / 10);
    }
}

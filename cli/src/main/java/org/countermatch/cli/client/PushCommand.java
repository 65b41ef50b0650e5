package org.countermatch.cli.client;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.sources.Sources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Uploads a table. */
@Command(name = "push", description = "Send a table to a study, as one revision.")
public final class PushCommand extends StudyCommand {

    @Parameters(
            index = "1",
            paramLabel = "TABLE",
            completionCandidates = Tables.class,
            description = "One of ${COMPLETION-CANDIDATES}; or panels/NAME, or by code panels/NAME/results.")
    String table = "";

    @Parameters(
            index = "2",
            paramLabel = "FILE",
            description = "CSV, TSV, JSON, NDJSON, xlsx, SAS, Stata, SPSS or Parquet, gzipped or not.")
    Path file = Path.of("");

    @Option(names = "--dry-run", description = "List every problem, and store nothing.")
    boolean dryRun;

    @Option(names = "--resent", description = "With records: all that wider code lists await has now been sent again.")
    boolean resent;

    @Mixin
    final SlipPrompt confirmation = new SlipPrompt();

    static final class Tables implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.concat(Intake.tables().stream(), Stream.of(AdoptedSets.TABLE, "results"))
                    .iterator();
        }
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        String route = table.replaceFirst("(?<=^panels/)[^/]+", "NAME");
        if (!Intake.tables().contains(table)
                && !List.of(AdoptedSets.TABLE, "results", "panels/NAME", "panels/NAME/results")
                        .contains(route)) {
            throw new InvalidInputException("the table must be one of " + String.join(", ", new Tables())
                    + ", panels/NAME, panels/NAME/results");
        }
        if (!Files.exists(file)) {
            throw new InvalidInputException(file + ": there is no such file");
        }
        if (Sources.at(file.toString(), Map.of()).isPresent()) {
            throw new InvalidInputException(file + " is a source, not a table; send it with `countermatch pull " + id
                    + " " + file + (table.equals(RecordsReader.TABLE) ? " --records-only`" : "`"));
        }
        WriteAnswer receipt;
        try {
            receipt = confirmation.send(
                    query -> study().upload(
                                    URLEncoder.encode(table, StandardCharsets.UTF_8)
                                            .replace("%2F", "/"),
                                    Gateway.upload(Files.newInputStream(file), Files.size(file), err()),
                                    query + "&dryRun=" + dryRun + (resent ? "&resent=true" : "")),
                    err());
        } catch (InvalidInputException e) {
            List<InputError> errors = e.errors().stream()
                    .map(each -> table.equals(each.source())
                            ? new InputError(file.toString(), each.row(), each.column(), each.message())
                            : each)
                    .toList();
            if (!dryRun) {
                throw new InvalidInputException(errors, e.count());
            }
            errors.forEach(out()::println);
            return BAD_INPUT;
        }
        out().println(receipt.text());
        warn(receipt.warnings());
        return 0;
    }
}

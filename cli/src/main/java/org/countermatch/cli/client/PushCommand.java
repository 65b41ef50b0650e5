package org.countermatch.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.cli.text.Progress;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.tables.Intake;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Uploads a table. */
@Command(name = "push", description = "Send a table to a study, as one revision.")
public final class PushCommand extends StudyCommand {
    private static final long WORTH_A_BAR = 1 << 20;

    @Parameters(
            index = "1",
            paramLabel = "TABLE",
            completionCandidates = Tables.class,
            description = "One of ${COMPLETION-CANDIDATES}.")
    String table = "";

    @Parameters(
            index = "2",
            paramLabel = "FILE",
            description = "CSV, TSV, JSON, NDJSON, xlsx, SAS, Stata, SPSS or Parquet, gzipped or not.")
    Path file = Path.of("");

    @Option(names = "--dry-run", description = "List every problem, and store nothing.")
    boolean dryRun;

    static final class Tables implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.of(Intake.values()).map(Intake::table).iterator();
        }
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Intake intake = Intake.named(table)
                .orElseThrow(
                        () -> new InvalidInputException("the table must be one of " + String.join(", ", new Tables())));
        if (!Files.exists(file) || Files.isDirectory(file)) {
            throw new InvalidInputException(file + ": there is no such file");
        }
        JsonNode receipt;
        try {
            receipt = study().upload(
                            intake,
                            Gateway.upload(
                                    file,
                                    Files.size(file) > WORTH_A_BAR
                                            ? new Progress(err(), "Sending", 100)
                                            : percent -> {}),
                            dryRun);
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
        out().println((dryRun ? "No problems in " : "Stored ")
                + Words.count(receipt.get("rows").asLong(), "row", "rows") + ": " + receipt.get("added")
                + " people added, " + receipt.get("changed") + " changed, " + receipt.get("unchanged")
                + " unchanged. The study is at revision " + receipt.get("revision") + ".");
        warn(receipt);
        return 0;
    }
}

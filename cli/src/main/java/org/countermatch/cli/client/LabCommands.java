package org.countermatch.cli.client;

import java.io.IOException;
import java.io.Reader;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands by which a lab takes back what it has said. */
public final class LabCommands {
    private LabCommands() {}

    private static HttpRequest.BodyPublisher content(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new InvalidInputException(file + ": there is no such file");
        }
        return HttpRequest.BodyPublishers.ofFile(file);
    }

    /** Withdraws results by code. */
    @Command(name = "withdraw", description = "Take back the results of some codes, which are then owed again.")
    public static final class Withdraw extends StudyCommand {
        @Parameters(index = "1", paramLabel = "FILE", description = "Any table with a column \"code\".")
        Path file = Path.of("");

        @Mixin
        final SlipPrompt confirmation = new SlipPrompt();

        @Override
        public Integer call() throws IOException, InterruptedException {
            WriteAnswer answer =
                    confirmation.send(query -> study().upload("results/withdraw", content(file), query), err());
            out().println(Words.count(answer.rows(), "code is", "codes are") + " owed again.");
            warn(answer.warnings());
            return 0;
        }
    }

    /** Lists or lifts the marks of those who cannot be measured. */
    @Command(
            name = "unmeasurable",
            description = "Print who is marked as impossible to measure, as CSV, or lift marks.")
    public static final class Unmeasurable extends StudyCommand {
        @Option(names = "--lift", paramLabel = "FILE", description = "Lift the marks that this table lists.")
        @Nullable
        Path lifted;

        @Override
        public Integer call() throws IOException, InterruptedException {
            if (lifted == null) {
                try (Reader table = study().read("/unmeasurable", "text/csv")) {
                    table.transferTo(out());
                }
            } else {
                WriteAnswer receipt = study().upload("unmeasurable/lift", content(lifted), "dryRun=false");
                out().println(receipt.text());
                warn(receipt.warnings());
            }
            return 0;
        }
    }
}

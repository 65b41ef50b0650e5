package org.countermatch.cli.client;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.cli.text.TextTable;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that look at a study's past, or change what it has settled. */
public final class RevisionCommands {
    private RevisionCommands() {}

    /** Lists the revisions. */
    @Command(name = "revisions", description = "List a study's revisions: when, by whom, and what each did.")
    public static final class Revisions extends StudyCommand {
        private record Listed(
                long revision,
                String time,
                String caller,
                String table,
                Map<String, Long> counts,
                @Nullable Long undoes) {}

        private record Page(
                List<Listed> revisions, @Nullable Long next) {}

        @Override
        public Integer call() throws IOException, InterruptedException {
            TextTable table = new TextTable("revision", "time", "caller", "table", "counts");
            for (Long offset = 0L; offset != null; ) {
                Page page = study().get("/revisions?offset=" + offset, Page.class);
                for (Listed each : page.revisions()) {
                    table.add(
                            Long.toString(each.revision()),
                            each.time(),
                            each.caller(),
                            each.undoes() == null ? each.table() : "revert of " + each.undoes(),
                            counts(each.counts()));
                }
                offset = page.next();
            }
            table.print(out());
            return 0;
        }
    }

    /** Undoes a revision. */
    @Command(name = "revert", description = "Undo one revision of a study, as a new revision.")
    public static final class Revert extends StudyCommand {
        @Parameters(index = "1", paramLabel = "REVISION", description = "The revision to undo.")
        long revision;

        @Option(names = "--dry-run", description = "Say what would change, and change nothing.")
        boolean dryRun;

        @Override
        public Integer call() throws IOException, InterruptedException {
            WriteAnswer receipt = study().upload(
                            "revisions/" + revision + "/revert",
                            HttpRequest.BodyPublishers.noBody(),
                            "dryRun=" + dryRun);
            out().println((dryRun ? "Would revert" : "Reverted") + " revision " + revision + ": " + receipt.summary()
                    + ". The study is at revision " + receipt.revision() + ".");
            warn(receipt.warnings());
            return 0;
        }
    }

    /** Saves a revision. */
    @Command(
            name = "export",
            description = "Save a study and its tables as a zip, from which analyse repeats that revision.")
    public static final class Export extends StudyCommand {
        @Option(names = "--revision", paramLabel = "N", description = "By default the latest.")
        @Nullable
        Long revision;

        @Option(
                names = {"-o", "--output"},
                paramLabel = "ZIP",
                required = true,
                description = "The file to write.")
        Path file = Path.of("");

        @Override
        public Integer call() throws IOException, InterruptedException {
            try (InputStream zip = study().export(revision);
                    OutputStream out = Files.newOutputStream(file)) {
                zip.transferTo(out);
            }
            return 0;
        }
    }

    /** Changes what is locked. */
    @Command(
            name = "reopen",
            description = "As an admin, change what a study has locked, and take its strata from the data anew.")
    public static final class Reopen extends ClientCommand {
        private record Cost(
                long revision,
                long measuredControls,
                long measuredControlsLost,
                long valuesLost,
                List<String> warnings) {}

        @Parameters(index = "0", paramLabel = "STUDY", description = "The study file as it should be.")
        Path file = Path.of("");

        @Mixin
        final SlipPrompt confirmation = new SlipPrompt();

        @Override
        public Integer call() throws IOException, InterruptedException {
            Study study = StudyFiles.read(file, null);
            Cost cost = reopen(study, false);
            out().println(cost.measuredControlsLost() + " of " + cost.measuredControls()
                    + " measured controls would leave the sample, and " + cost.valuesLost()
                    + " people would lose values.");
            warn(cost.warnings());
            if (!confirmation.agreed("Go ahead?", err())) {
                throw new GuardedException("Nothing was changed.");
            }
            out().println("The study is at revision " + reopen(study, true).revision() + ".");
            return 0;
        }

        private Cost reopen(Study study, boolean confirmed) throws IOException, InterruptedException {
            return gateway()
                    .study(study.id())
                    .post(
                            "reopen",
                            HttpRequest.BodyPublishers.ofString(Json.write(study)),
                            "confirm=" + confirmed,
                            Cost.class);
        }
    }

    /** Erases people. */
    @Command(name = "erase", description = "As an admin, erase people for good, and bar their ids.")
    public static final class Erase extends StudyCommand {
        @Parameters(index = "1", paramLabel = "FILE", description = "A table of ids.")
        Path file = Path.of("");

        @Option(names = "--lift", description = "Take these ids again from now on. Nothing that was erased comes back.")
        boolean lift;

        @Mixin
        final SlipPrompt confirmation = new SlipPrompt();

        @Override
        public Integer call() throws IOException, InterruptedException {
            if (!Files.isRegularFile(file)) {
                throw new InvalidInputException(file + ": there is no such file");
            }
            SlipPrompt.Write erase = query ->
                    study().upload(lift ? "erasures/lift" : "erasures", HttpRequest.BodyPublishers.ofFile(file), query);
            String counts = counts(erase.send("dryRun=true").changes());
            if (!lift && !confirmation.agreed("This cannot be undone: " + counts + ". Go ahead?", err())) {
                throw new GuardedException(
                        "Nothing was erased, since that cannot be undone. It would be: " + counts + ".");
            }
            WriteAnswer done = erase.send("confirm=true");
            out().println(counts(done.changes()) + ". The study is at revision " + done.revision() + ".");
            return 0;
        }
    }

    private static String counts(Map<String, Long> counts) {
        return counts.entrySet().stream()
                .map(count -> count.getValue() + " " + Words.spaced(count.getKey()))
                .collect(Collectors.joining(", "));
    }
}

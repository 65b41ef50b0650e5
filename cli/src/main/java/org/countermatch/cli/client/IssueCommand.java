package org.countermatch.cli.client;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.Words;
import org.countermatch.intake.BatchTables;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Issues batches. */
@Command(
        name = "issue",
        description = "Issue a study's next blind batches, and print the biobank's list of their codes and ids.")
public final class IssueCommand extends StudyCommand {
    @Option(names = "--last", description = "Issue all who wait, since no more cases will come.")
    boolean last;

    @Option(names = "--all", description = "Print the earlier batches too.")
    boolean all;

    private record Quality(long waiting, long setsSpanningBatches, Map<String, BatchTables.Variation> variation) {}

    @Override
    public Integer call() throws IOException, InterruptedException {
        List<Integer> issued = study().issueBatches(last);
        BatchTables.write(
                out(),
                study().batchKey().stream()
                        .filter(place -> all || issued.contains(place.batch()))
                        .toList(),
                true);
        Quality quality = study().get("/batches/quality", Quality.class);
        err().println("Issued " + Words.count(issued.size(), "batch", "batches") + ". "
                + SummaryText.ofBatches(quality.waiting(), quality.setsSpanningBatches()));
        quality.variation().forEach((variable, variation) -> SummaryText.print(variable, variation, err()));
        return 0;
    }
}

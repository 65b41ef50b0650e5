package org.countermatch.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.Words;
import org.countermatch.intake.BatchTables;
import org.countermatch.io.json.Json;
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

    @Override
    public Integer call() throws IOException, InterruptedException {
        Set<Integer> issued = study().issueBatches("last=" + last)
                .valueStream()
                .map(batch -> batch.get("batch").asInt())
                .collect(Collectors.toSet());
        BatchTables.write(
                out(),
                study().batchKey().stream()
                        .filter(place -> all || issued.contains(place.batch()))
                        .toList(),
                true);
        JsonNode quality = study().get("/batches/quality");
        err().println("Issued " + Words.count(issued.size(), "batch", "batches") + ". "
                + SummaryText.ofBatches(
                        quality.get("waiting").asLong(),
                        quality.get("setsSpanningBatches").asLong()));
        quality.get("variation")
                .properties()
                .forEach(each -> SummaryText.print(
                        each.getKey(), Json.read(each.getValue().toString(), BatchTables.Variation.class), err()));
        return 0;
    }
}

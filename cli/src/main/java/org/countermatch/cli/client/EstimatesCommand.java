package org.countermatch.cli.client;

import java.io.IOException;
import java.util.Map;
import org.countermatch.cli.text.EstimateText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints the estimates. */
@Command(name = "estimates", description = "Print a study's estimates, once they reflect its latest revision.")
public final class EstimatesCommand extends StudyCommand {
    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() throws IOException, InterruptedException {
        study().awaitCaughtUp("fittedRevision");
        EstimateText.print(study().estimates(), json, Map.of(), out(), err());
        return 0;
    }
}

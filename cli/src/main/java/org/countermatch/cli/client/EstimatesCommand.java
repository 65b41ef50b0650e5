package org.countermatch.cli.client;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.text.EstimateText;
import org.countermatch.core.fit.Estimate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints the estimates. */
@Command(name = "estimates", description = "Print a study's estimates, once they reflect its latest revision.")
public final class EstimatesCommand extends StudyCommand {
    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() throws IOException, InterruptedException {
        study().awaitCaughtUp(StatusAnswer::fittedRevision);
        List<Estimate> estimates = study().estimates();
        EstimateText.print(estimates, json, Map.of(), out(), err());
        return ExitStatus.of(estimates);
    }
}

package org.countermatch.cli.client;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.text.EstimateOutput;
import org.countermatch.core.fit.Estimate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Prints the estimates. */
@Command(name = "estimates", description = "Print a study's estimates, once they reflect its latest revision.")
public final class EstimatesCommand extends StudyCommand {
    @Mixin
    final EstimateOutput output = new EstimateOutput();

    @Override
    public Integer call() throws IOException, InterruptedException {
        study().awaitCaughtUp(StatusAnswer::fittedRevision);
        List<Estimate> estimates = study().estimates().stream()
                .sorted(Comparator.comparing(Estimate::ofModel)
                        .thenComparingInt(each -> each.details().family() == null
                                ? 0
                                : each.details().family().order()))
                .toList();
        output.print(estimates, Map.of(), out(), err());
        return ExitStatus.of(estimates);
    }
}

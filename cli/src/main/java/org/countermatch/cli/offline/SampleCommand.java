package org.countermatch.cli.offline;

import java.io.IOException;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.io.json.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Draws the sets. */
@Command(name = "sample", description = "Draw a set for each case of a cohort file, and write the sets as CSV.")
public final class SampleCommand extends Subcommand {
    @Mixin
    final CohortFiles inputs = new CohortFiles();

    @Mixin
    final SampleFiles outputs = new SampleFiles();

    @Option(
            names = "--json",
            description = "In place of the sets, print the study as it was used and the sample's counts.")
    boolean json;

    @Override
    public Integer call() throws IOException {
        outputs.checkApartFrom(inputs);
        CohortFiles.Loaded cohort = inputs.load(err());
        if (cohort.study().design().wholeCohort()) {
            throw new InvalidInputException("the design fullCohort draws no sample; use `countermatch analyse`");
        }
        Sampler sampler = cohort.draw();
        SampleSummary summary = cohort.describe(sampler, err());
        outputs.write(sampler, cohort.horizon());
        if (json) {
            out().println(Json.writeIndented(cohort.document(summary)));
        } else if (outputs.sets == null) {
            outputs.writeSets(out(), sampler, cohort.horizon());
        }
        return 0;
    }
}

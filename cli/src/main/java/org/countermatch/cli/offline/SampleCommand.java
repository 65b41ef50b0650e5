package org.countermatch.cli.offline;

import java.io.IOException;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.sampling.Sampler;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Draws the sets. */
@Command(name = "sample", description = "Draw a set for each case of a cohort file, and write the sets as CSV.")
public final class SampleCommand extends Subcommand {
    @Mixin
    final CohortFiles inputs = new CohortFiles();

    @Mixin
    final SampleFiles outputs = new SampleFiles();

    @Override
    public Integer call() throws IOException {
        outputs.checkApartFrom(inputs);
        CohortFiles.Loaded cohort = inputs.load(err());
        if (cohort.study().design().wholeCohort()) {
            throw new InvalidInputException("the design fullCohort draws no sample; use `countermatch analyse`");
        }
        Sampler sampler = cohort.draw();
        cohort.describe(sampler, err());
        outputs.write(sampler, cohort.horizon());
        if (outputs.sets == null) {
            outputs.writeSets(out(), sampler, cohort.horizon());
        }
        return 0;
    }
}

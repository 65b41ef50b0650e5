package org.countermatch.cli.offline;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.EstimateOutput;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.PublicEstimate;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Draws the sets and fits the models. */
@Command(
        name = "analyse",
        aliases = "analyze",
        description = "Draw the sets from a cohort file, and fit the study's models.")
public final class AnalyseCommand extends Subcommand {
    @Mixin
    final CohortFiles inputs = new CohortFiles();

    @Mixin
    final SampleFiles outputs = new SampleFiles();

    @Mixin
    final EstimateOutput output = new EstimateOutput();

    @Option(
            names = "--public",
            description = "Print only the estimates, and of those only what a live study's viewers would get.")
    boolean forViewers;

    @Override
    public Integer call() throws IOException {
        outputs.checkApartFrom(inputs);
        CohortFiles.Loaded cohort = inputs.load(err());
        Study study = cohort.study();
        inputs.studyFile.requireModels(study);
        Sampler sampler = cohort.draw();
        Map<String, Object> drawn = cohort.document(cohort.describe(sampler, err()));
        outputs.write(sampler, cohort.horizon());
        List<Estimate> estimates = cohort.fit(sampler, err());
        output.print(
                estimates.stream()
                        .map(estimate -> forViewers ? PublicEstimate.of(estimate, study.smallestCount()) : estimate)
                        .toList(),
                forViewers ? Map.of() : drawn,
                out(),
                err());
        return ExitStatus.of(estimates);
    }
}

package org.countermatch.cli.offline;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.EstimateOutput;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.PublicEstimate;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.io.json.Json;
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
        output.check();
        outputs.checkApartFrom(inputs);
        CohortFiles.Loaded cohort = inputs.load(err());
        Study study = cohort.study();
        inputs.studyFile.requireModels(study);
        Sampler sampler = cohort.draw();
        SampleSummary summary = cohort.describe(sampler, err());
        ObjectNode sample = Json.read(Json.write(summary), ObjectNode.class);
        CohortSize size = study.cohortSize();
        if (size != null) {
            sample.put(CohortSize.KEY, size.total());
        }
        if (study.followUp() != null) {
            sample.putPOJO("flow", cohort.flow(summary));
        }
        outputs.write(sampler, cohort.horizon());
        List<Estimate> estimates = cohort.fit(sampler, err());
        output.print(
                estimates.stream()
                        .map(estimate -> forViewers ? PublicEstimate.of(estimate, study.smallestCount()) : estimate)
                        .toList(),
                forViewers ? Map.of() : Map.of("study", study, "sample", sample),
                out(),
                err());
        return ExitStatus.of(estimates);
    }
}

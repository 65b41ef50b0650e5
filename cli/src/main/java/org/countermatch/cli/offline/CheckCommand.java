package org.countermatch.cli.offline;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** A dry run. */
@Command(name = "check", description = "List every problem and warning in a cohort's files, and write nothing.")
public final class CheckCommand extends Subcommand {
    @Mixin
    final CohortFiles inputs = new CohortFiles();

    @Override
    public Integer call() {
        try {
            CohortFiles.Loaded cohort = inputs.load(err());
            Sampler sampler = cohort.draw();
            SummaryText.print(cohort.extract().matchedCodes(), out());
            SampleSummary summary = cohort.describe(sampler, err());
            if (summary.cases() == 0) {
                throw new InvalidInputException("nobody is a case, so there is nothing to draw or fit; check "
                        + (cohort.study().hasCodedOutcome()
                                ? "the outcome's code list"
                                : cohort.study().names(SubjectColumn.EVENT_DATE)
                                        ? "columns.eventDate"
                                        : "columns.event and eventValues"));
            }
            List<Estimate> estimates = cohort.fit(sampler, err());
            List<String> ofModels = estimates.stream()
                    .flatMap(estimate -> warnings(cohort.study(), estimate).stream()
                            .map(warning -> estimate.key().model() + ": " + warning))
                    .toList();
            SummaryText.warn(ofModels, err());
            if (ExitStatus.of(estimates) != 0) {
                out().println("Some model cannot be fitted to this data; its warning says why.");
                return ExitStatus.of(estimates);
            }
            int warnings = cohort.warnings().size() + summary.warnings().size() + ofModels.size();
            out().println(
                            warnings == 0
                                    ? "No problems."
                                    : "No problems that stop an analysis, but "
                                            + Words.count(warnings, "warning", "warnings") + " to read.");
            return 0;
        } catch (InvalidInputException e) {
            e.errors().forEach(out()::println);
            err().println(Words.count(e.count(), "problem", "problems")
                    + (e.count() > e.errors().size()
                            ? ", of which the first " + e.errors().size() + " are listed."
                            : "."));
            return BAD_INPUT;
        }
    }

    /** Before the lab has answered, a model has no data, and that is no slip. */
    private static List<String> warnings(Study study, Estimate estimate) {
        Model model = requireNonNull(study.models().get(estimate.ofModel()));
        return estimate.status() == Estimate.Status.NO_DATA
                        && model.variables().stream().anyMatch(Variable::measured)
                ? study.warnings(model)
                : estimate.warnings();
    }
}

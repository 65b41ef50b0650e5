package org.countermatch.cli.offline;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.EstimateOutput;
import org.countermatch.cli.text.Steps;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.intake.PanelTables;
import org.countermatch.intake.doubt.IdSpellings;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.sets.SetsFile;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits the models to sets that were drawn before. */
@Command(name = "fit", description = "Fit the study's models to a sets file, Countermatch's own or another tool's.")
public final class FitCommand extends Subcommand {
    @Mixin
    final StudyFile studyFile = new StudyFile();

    @Parameters(
            index = "1",
            paramLabel = "SETS",
            description = "A table with set, case, the variables and any weights.")
    Path sets = Path.of("");

    @Option(names = "--measurements", paramLabel = "F", description = "The values of measured variables, joined by id.")
    @Nullable
    Path measurements;

    @Mixin
    final PanelOptions panels = new PanelOptions();

    @Mixin
    final EstimateOutput output = new EstimateOutput();

    @Override
    public Integer call() throws IOException {
        Study study = studyFile.read();
        studyFile.requireModels(study);
        TableAmendments measured =
                measurements == null ? null : Intake.MEASUREMENTS.read(study, Source.of(measurements));
        SetsFile.Contents contents = SetsFile.read(study, Source.of(sets), measured);
        SummaryText.warn(measured == null ? List.of() : measured.reading().warnings(), err());
        if (measured != null) {
            SummaryText.ignored(String.valueOf(measurements), measured.reading().ignoredColumns(), err());
        }
        SummaryText.ignored(sets.toString(), contents.ignoredColumns(), err());
        contents.notes().forEach(err()::println);
        SummaryText.warn(contents.warnings(), err());
        Panels values = readPanels(study, contents.sets());
        List<Estimate> estimates = study.models().values().stream()
                .flatMap(model -> Fitter.family(study, model, contents.sets(), values).stream())
                .toList();
        output.print(estimates, Map.of(), out(), err());
        return ExitStatus.of(estimates);
    }

    private Panels readPanels(Study study, List<SampledSet> drawn) {
        Set<String> members = drawn.stream()
                .flatMap(set -> set.members().stream())
                .map(Member::id)
                .collect(Collectors.toSet());
        PanelTables tables = new PanelTables();
        Steps steps = new Steps(err());
        for (PanelOptions.Named named : panels.tables(study)) {
            Source source = Source.of(named.file());
            PanelTables.Added added =
                    tables.add(study, named.panel(), source, panels.places(), PanelOptions.progress(source, steps));
            SummaryText.ignored(source.name(), added.reading().ignoredColumns(), err());
            SummaryText.warn(added.reading().warnings(), err());
            List<String> unused = added.people().keySet().stream()
                    .filter(id -> !members.contains(id))
                    .sorted()
                    .toList();
            String found = Words.count(unused.size(), "id is", "ids are") + " in no set: " + Words.list(unused) + ".";
            String cause = IdSpellings.cause(unused, members::contains);
            if (!cause.isEmpty() || unused.size() == added.people().size()) {
                throw source.error(null, found + cause);
            }
            SummaryText.warn(unused.isEmpty() ? List.of() : List.of(source.name() + ": " + found), err());
        }
        return new Panels(tables.values().byName(), steps);
    }
}

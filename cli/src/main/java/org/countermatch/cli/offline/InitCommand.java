package org.countermatch.cli.offline;

import java.nio.file.Path;
import org.countermatch.cli.Subcommand;
import org.countermatch.tables.Source;
import org.countermatch.tables.StudyDraft;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Drafts a study file. */
@Command(name = "init", description = "Draft a study file from a cohort file, and print it.")
public final class InitCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "COHORT", description = "The subjects table.")
    Path cohort = Path.of("");

    @Override
    public Integer call() {
        out().print(StudyDraft.of(Source.of(cohort), String.valueOf(cohort.getFileName()))
                .toYaml());
        return 0;
    }
}

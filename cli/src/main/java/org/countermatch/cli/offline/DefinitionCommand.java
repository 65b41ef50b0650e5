package org.countermatch.cli.offline;

import java.io.IOException;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Documents;
import org.countermatch.io.json.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Prints a study as it is read. */
@Command(
        name = "study",
        description =
                "Check a study file alone, and print it as it is read, with any code lists in place of their files.")
public final class DefinitionCommand extends Subcommand {
    @Mixin
    final StudyFile studyFile = new StudyFile();

    @Option(names = "--json", description = "Print JSON, and not YAML.")
    boolean json;

    @Override
    public Integer call() throws IOException {
        Study study = studyFile.read();
        out().print(json ? Json.writeIndented(study) + "\n" : Documents.asYaml(study));
        return 0;
    }
}

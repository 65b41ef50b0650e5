package org.countermatch.cli.client;

import java.io.IOException;
import java.nio.file.Path;
import org.countermatch.core.study.Study;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.json.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Sends a study file. */
@Command(name = "create", description = "Create a study on the gateway, or change what may change in it.")
public final class CreateCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "STUDY", description = "The study file, in JSON or YAML, with an id.")
    Path file = Path.of("");

    @Override
    public Integer call() throws IOException, InterruptedException {
        Study study = StudyFiles.read(file, null);
        StatusAnswer answer = gateway().study(study.id()).define(Json.write(study));
        out().println("Study " + study.id() + " is at revision " + answer.revision() + ", with seed "
                + answer.study().path("seed") + ".");
        if (!answer.study().path("awaitedCodes").isEmpty()) {
            warn(answer.warnings());
        }
        return 0;
    }
}

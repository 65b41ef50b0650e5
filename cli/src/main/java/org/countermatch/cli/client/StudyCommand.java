package org.countermatch.cli.client;

import java.io.IOException;
import picocli.CommandLine.Parameters;

/** A command about one study on the gateway. */
abstract class StudyCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "ID", description = "The study's id.")
    String id = "";

    final StudyClient study() throws IOException {
        return gateway().study(id);
    }
}

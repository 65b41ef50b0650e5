package org.countermatch.cli.client;

import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Moves a study's horizon. */
@Command(name = "complete-through", description = "Declare how far a study's data is complete. Later cases wait.")
public final class CompleteThroughCommand extends StudyCommand {
    @Parameters(index = "1", paramLabel = "TIME", description = "A number, or a date such as 2025-12-31.")
    String time = "";

    @Mixin
    final SlipPrompt confirmation = new SlipPrompt();

    @Override
    public Integer call() throws IOException, InterruptedException {
        WriteAnswer answer = confirmation.send(query -> study().completeThrough(time, query), err());
        out().println("The study is at revision " + answer.revision() + ".");
        warn(answer.warnings());
        return 0;
    }
}

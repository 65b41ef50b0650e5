package org.countermatch.cli.client;

import java.io.IOException;
import java.io.Reader;
import picocli.CommandLine.Command;

/** The commands that fetch a table. Each first waits for the sampler to reach the study's latest revision. */
public final class TableCommands {
    private TableCommands() {}

    private abstract static class Fetch extends StudyCommand {
        final Integer fetch(String route) throws IOException, InterruptedException {
            study().awaitCaughtUp(StatusAnswer::sampledRevision);
            try (Reader table = study().read(route, "text/csv")) {
                table.transferTo(out());
            }
            return 0;
        }
    }

    /** Prints the worklist. */
    @Command(name = "worklist", description = "Print what is still to be measured in a study, as CSV.")
    public static final class Worklist extends Fetch {
        @Override
        public Integer call() throws IOException, InterruptedException {
            return fetch("/worklist");
        }
    }

    /** Prints the sets. */
    @Command(name = "sets", description = "Print a study's sets, as CSV.")
    public static final class Sets extends Fetch {
        @Override
        public Integer call() throws IOException, InterruptedException {
            return fetch("/sets");
        }
    }
}

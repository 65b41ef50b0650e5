package org.countermatch.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a link to the dashboard. */
@Command(
        name = "link",
        description = "Print a link that signs in to the dashboard. It holds the token, so keep it to yourself.")
public final class LinkCommand extends ClientCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "ID", description = "Open this study.")
    @Nullable
    String id;

    @Option(names = "--report", description = "Open the study's printable report.")
    boolean report;

    @Override
    public Integer call() throws IOException {
        out().println(gateway()
                .link(id == null ? "/" : "/studies/" + URLEncoder.encode(id, UTF_8) + (report ? "/report" : "")));
        return 0;
    }
}

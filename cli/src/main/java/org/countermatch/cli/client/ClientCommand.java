package org.countermatch.cli.client;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.countermatch.cli.command.CommandException;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.InvalidInputException;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command against a running gateway: the one that its options name, or else the local stack's. */
abstract class ClientCommand extends Subcommand {
    @Option(
            names = "--gateway",
            paramLabel = "URL",
            defaultValue = "${env:COUNTERMATCH_GATEWAY}",
            description = "The gateway; also COUNTERMATCH_GATEWAY. Its token is read from COUNTERMATCH_TOKEN.")
    @Nullable
    String url;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            defaultValue = "${env:COUNTERMATCH_DATA:-.countermatch}",
            description =
                    "Otherwise, the folder of the local stack; also COUNTERMATCH_DATA (default: ${DEFAULT-VALUE}).")
    Path data = Path.of("");

    private record Address(String gateway, String token) {}

    /** The token is never an option, since anyone on the machine can read a command line. */
    final Gateway gateway() throws IOException {
        if (url != null) {
            String token = System.getenv("COUNTERMATCH_TOKEN");
            if (token == null) {
                throw new InvalidInputException("set COUNTERMATCH_TOKEN to the token of " + url);
            }
            return new Gateway(url.replaceAll("/+$", ""), token);
        }
        Path file = data.resolve("stack.json");
        if (!Files.exists(file)) {
            throw new CommandException(
                    "no stack is running in " + data + "; start `countermatch up`, or give --data or --gateway");
        }
        Address address = Json.read(Files.readString(file), Address.class);
        return new Gateway(address.gateway(), address.token());
    }

    final void warn(List<String> warnings) {
        warnings.forEach(warning -> err().println("warning: " + warning));
    }
}

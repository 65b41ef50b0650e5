package org.countermatch.cli.demo;

import java.io.IOException;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.InvalidInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes a simulated registry, to try the product at a size before the real data is there. */
@Command(
        name = "simulate",
        description = "Write a simulated registry of any size as CSV, or the study file that goes with it.")
public final class SimulateCommand extends Subcommand {
    @Parameters(paramLabel = "PEOPLE", arity = "0..1", description = "How many. Without it, the study file is written.")
    @Nullable
    Long people;

    @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
    long seed = 1;

    @Override
    public Integer call() throws IOException {
        if (people == null) {
            out().print(Registry.STUDY);
        } else if (people < 1) {
            throw new InvalidInputException("PEOPLE must be at least 1");
        } else {
            Registry.write(out(), people, seed);
        }
        return 0;
    }
}

package org.countermatch.cli;

import static java.util.Objects.requireNonNull;

import org.countermatch.cli.command.Subcommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** Prints the shell's completion script. */
@Command(
        name = "completion",
        description = "Print completion for bash or zsh. Use it with: source <(countermatch completion)")
final class CompletionCommand extends Subcommand {
    @Override
    public Integer call() {
        out().print(AutoComplete.bash(
                "countermatch", requireNonNull(spec).root().commandLine()));
        return 0;
    }
}

package org.countermatch.cli.offline;

import org.countermatch.cli.Countermatch;
import org.countermatch.cli.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** A dry run. */
@Command(name = "check", description = "List every problem in a cohort's files, and write nothing.")
public final class CheckCommand extends Subcommand {
    @Mixin
    final CohortFiles inputs = new CohortFiles();

    @Override
    public Integer call() {
        try {
            SummaryText.print(inputs.load(err()).draw().summary(), err());
            out().println("No problems.");
            return 0;
        } catch (InvalidInputException e) {
            e.errors().forEach(out()::println);
            err().println(Words.count(e.count(), "problem", "problems")
                    + (e.count() > e.errors().size()
                            ? ", of which the first " + e.errors().size() + " are listed."
                            : "."));
            return Countermatch.BAD_INPUT;
        }
    }
}

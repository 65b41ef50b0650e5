package org.countermatch.cli.reproduce;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.Progress;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the papers' tables. */
@Command(
        name = "reproduce",
        description =
                "Compute the tables of the papers, and print them in Markdown with the published figures in brackets.")
public final class ReproduceCommand extends Subcommand {
    private static final Map<String, Paper> PAPERS = new TreeMap<>(Map.of(
            "cologne-langholz", new CologneLangholz(),
            "langholz-clayton", new LangholzClayton(),
            "langholz-goldstein", new LangholzGoldstein(),
            "steenland-deddens", new SteenlandDeddens()));

    @Parameters(
            paramLabel = "PAPER",
            description =
                    "cologne-langholz, langholz-clayton, langholz-goldstein or steenland-deddens; by default all, which takes some minutes.")
    List<String> papers = new ArrayList<>();

    @Option(
            names = "--trials",
            paramLabel = "N",
            description = "Trials per simulation; by default as many as in each paper.")
    @Nullable
    Integer trials;

    @Option(names = "--seed", paramLabel = "N", description = "The seed (default: ${DEFAULT-VALUE}).")
    long seed = 1;

    @Override
    public Integer call() {
        if (!PAPERS.keySet().containsAll(papers) || (trials != null && (trials < 2 || trials > 100_000))) {
            throw new InvalidInputException(
                    "the papers are " + Words.list(PAPERS.keySet()) + ", and --trials is from 2 to 100000");
        }
        for (String name : papers.isEmpty() ? PAPERS.keySet() : papers) {
            Paper paper = requireNonNull(PAPERS.get(name));
            int count = trials == null ? paper.trials() : trials;
            paper.print(new Comparison(out()), count, seed, () -> new Progress(err(), name, count));
        }
        return 0;
    }
}

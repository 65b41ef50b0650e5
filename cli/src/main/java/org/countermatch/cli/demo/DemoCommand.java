package org.countermatch.cli.demo;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.countermatch.cli.client.Gateway;
import org.countermatch.cli.client.StatusAnswer;
import org.countermatch.cli.client.StudyClient;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.stack.LocalStack;
import org.countermatch.cli.text.Progress;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.people.Intake;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Plays the registry and the lab against the real stack, through the gateway alone. */
@Command(
        name = "demo",
        description =
                "Start the stack, feed it a simulated cohort of miners year by year, and watch the estimate tighten.")
public final class DemoCommand extends Subcommand {
    private static final String ROW = "%4s %8s %6s %9s %9s %18s %6s%n";

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The seed of the simulation and of the draws (default: ${DEFAULT-VALUE}).")
    long seed = 1;

    @Option(names = "--keep", description = "Keep the dashboard up afterwards, as happens anyway on a terminal.")
    boolean keep;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("countermatch-demo");
        LocalStack stack = new LocalStack(folder, 0, 1, err());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            stack.close();
            try {
                LocalStack.delete(folder);
            } catch (IOException e) {
                err().println("warning: " + folder + " could not be deleted");
            }
        }));
        stack.start(1);
        play(stack.gateway());
        if (keep || Progress.onTerminal()) {
            out().println("The dashboard stays up until Ctrl-C.");
            Thread.currentThread().join();
        }
        return 0;
    }

    private void play(Gateway gateway) throws IOException, InterruptedException {
        StudyClient study = gateway.study("miners");
        Miners miners = new Miners(seed);
        study.define("seed: " + seed + "\n" + Miners.STUDY);
        out().println();
        out().println("Former miners. Years underground are known for all; the silica dose is costly to work out.");
        out().println("Each case gets three controls, counter-matched on years. The estimate is of log(dose).");
        out().println("The lab works in blind batches, each of which waits for five sets.");
        out().println("Watch it at " + gateway.link("/studies/miners"));
        out().println();
        out().printf(ROW, "year", "people", "cases", "measured", "estimate", "95% bounds", "truth");
        Map<String, Long> counts = Map.of();
        // A year's cases wait until it is declared complete, so none is sampled from half of its risk set.
        study.completeThrough((Miners.FIRST_YEAR - 1) + "-12-31");
        for (int year = Miners.FIRST_YEAR; year <= Miners.LAST_YEAR; year++) {
            study.upload(Intake.SUBJECTS, HttpRequest.BodyPublishers.ofString(miners.report(year)), false);
            study.completeThrough(year + "-12-31");
            study.awaitCaughtUp(StatusAnswer::sampledRevision);
            List<Integer> issued = study.issueBatches(year == Miners.LAST_YEAR);
            if (!issued.isEmpty()) {
                study.sendResults(miners.measure(study.batchKey().stream()
                        .filter(place -> issued.contains(place.batch()))
                        .map(BatchTables.Place::specimen)
                        .toList()));
            }
            counts = study.awaitCaughtUp(StatusAnswer::fittedRevision).counts();
            print(year, counts, study.estimates().get(0));
        }
        long people = requireNonNull(counts.get("people"));
        long measured = requireNonNull(counts.get("measured"));
        out().printf(
                        Locale.ROOT,
                        "%n%,d of %,d people were measured (%.0f%%), and %d controls had to be replaced.%n",
                        measured,
                        people,
                        100.0 * measured / people,
                        counts.get("replacedControls"));
    }

    private void print(int year, Map<String, Long> counts, Estimate estimate) {
        Coefficient dose = estimate.status() == Estimate.Status.CONVERGED
                ? estimate.coefficients().get(0)
                : null;
        out().printf(
                        ROW,
                        year,
                        counts.get("people"),
                        counts.get("cases"),
                        counts.get("measured"),
                        dose == null
                                ? Words.camelCase(estimate.status())
                                : String.format(Locale.ROOT, "%.3f", dose.estimate()),
                        dose == null ? "" : String.format(Locale.ROOT, "%.3f to %.3f", dose.lower(), dose.upper()),
                        Miners.TRUE_COEFFICIENT);
    }
}

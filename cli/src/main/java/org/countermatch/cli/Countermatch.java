package org.countermatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import org.countermatch.cli.client.CompleteThroughCommand;
import org.countermatch.cli.client.CreateCommand;
import org.countermatch.cli.client.EstimatesCommand;
import org.countermatch.cli.client.GuardedException;
import org.countermatch.cli.client.IssueCommand;
import org.countermatch.cli.client.LabCommands;
import org.countermatch.cli.client.LinkCommand;
import org.countermatch.cli.client.PullCommand;
import org.countermatch.cli.client.PushCommand;
import org.countermatch.cli.client.RevisionCommands;
import org.countermatch.cli.client.StatusCommand;
import org.countermatch.cli.client.TableCommands;
import org.countermatch.cli.client.WatchCommand;
import org.countermatch.cli.command.CommandException;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.demo.DemoCommand;
import org.countermatch.cli.demo.SimulateCommand;
import org.countermatch.cli.offline.AnalyseCommand;
import org.countermatch.cli.offline.BatchesCommand;
import org.countermatch.cli.offline.CheckCommand;
import org.countermatch.cli.offline.ConvertCommand;
import org.countermatch.cli.offline.DefinitionCommand;
import org.countermatch.cli.offline.FitCommand;
import org.countermatch.cli.offline.InitCommand;
import org.countermatch.cli.offline.PlanCommand;
import org.countermatch.cli.offline.ReportCommand;
import org.countermatch.cli.offline.SampleCommand;
import org.countermatch.cli.reproduce.ReproduceCommand;
import org.countermatch.cli.stack.StoreCommand;
import org.countermatch.cli.stack.UpCommand;
import org.countermatch.core.InvalidInputException;
import org.countermatch.sources.delivery.SourceException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. Results go to standard output, and everything else to standard error. */
@Command(
        name = "countermatch",
        description = "Nested case-control studies on live disease registries.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Countermatch.Version.class,
        footer =
                "%nThe commands up to reproduce work on files alone; those after up need a gateway.%nExit status: 0 done, 2 bad input, 1 any other failure.")
public final class Countermatch {
    /** The exit status for input that its author has to correct. */
    public static final int BAD_INPUT = Subcommand.BAD_INPUT;

    private static final int ERRORS_SHOWN = 20;

    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            SimulateCommand.class,
            InitCommand.class,
            SampleCommand.class,
            FitCommand.class,
            AnalyseCommand.class,
            CheckCommand.class,
            ConvertCommand.class,
            DefinitionCommand.class,
            ReportCommand.class,
            BatchesCommand.class,
            PlanCommand.class,
            ReproduceCommand.class,
            UpCommand.class,
            StoreCommand.class,
            CreateCommand.class,
            PushCommand.class,
            PullCommand.class,
            CompleteThroughCommand.class,
            StatusCommand.class,
            RevisionCommands.Revisions.class,
            RevisionCommands.Revert.class,
            RevisionCommands.Export.class,
            RevisionCommands.Reopen.class,
            RevisionCommands.Erase.class,
            IssueCommand.class,
            TableCommands.Worklist.class,
            TableCommands.Sets.class,
            LabCommands.Unmeasurable.class,
            LabCommands.Withdraw.class,
            EstimatesCommand.class,
            WatchCommand.class,
            LinkCommand.class,
            CompletionCommand.class);

    private Countermatch() {}

    public static void main(String[] arguments) {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        System.setProperty("org.slf4j.simpleLogger.log.org.apache.poi", "off");
        System.exit(run(writer(FileDescriptor.out), writer(FileDescriptor.err), arguments));
    }

    /** Runs one command, and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... arguments) {
        CommandLine command = commands(arguments)
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((cause, line, parsed) -> report(cause, err));
        int status;
        try {
            status = command.execute(arguments);
        } catch (OutOfMemoryError e) {
            err.println("error: out of memory; allow more with, for example, JAVA_OPTS=-Xmx8g");
            status = 1;
        }
        if (out.checkError() && status == 0) {
            err.println("error: the output could not be written in full");
            status = 1;
        }
        err.flush();
        return status;
    }

    /** Reading every command's options takes longer than many a job, so a command that is named is the only one read. */
    private static CommandLine commands(String... arguments) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> arguments.length > 0
                        && command != CompletionCommand.class
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        CommandLine root = new CommandLine(new Countermatch());
        (named.isEmpty() ? COMMANDS : named).forEach(root::addSubcommand);
        return root;
    }

    private static int report(Exception cause, PrintWriter err) {
        if (cause instanceof InvalidInputException invalid) {
            invalid.errors().stream().limit(ERRORS_SHOWN).forEach(error -> err.println("error: " + error));
            if (invalid.count() > ERRORS_SHOWN) {
                err.println("and " + (invalid.count() - ERRORS_SHOWN)
                        + " more; `check`, or `push --dry-run`, lists them all");
            }
            return BAD_INPUT;
        }
        if (cause instanceof GuardedException) {
            err.println("error: " + cause.getMessage() + " If it is meant, add --confirm.");
            return BAD_INPUT;
        }
        if (cause instanceof CommandException || cause instanceof SourceException) {
            err.println("error: " + cause.getMessage());
        } else if (cause instanceof IOException || cause instanceof UncheckedIOException) {
            err.println("error: " + cause);
        } else {
            cause.printStackTrace(err);
        }
        return 1;
    }

    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8)), true);
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "countermatch " + Countermatch.class.getPackage().getImplementationVersion()
            };
        }
    }
}

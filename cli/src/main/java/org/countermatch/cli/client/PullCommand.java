package org.countermatch.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.cli.command.SourceOptions;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.sources.Sources;
import org.countermatch.sources.delivery.RegistrySource;
import org.countermatch.sources.delivery.SourceException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Keeps a study up with a source. */
@Command(
        name = "pull",
        description = "Send a study what is new in an OMOP, FHIR or NAACCR source, and then move complete-through.")
public final class PullCommand extends StudyCommand {
    private static final Map<String, Long> SECONDS = Map.of("s", 1L, "m", 60L, "h", 3600L, "d", 86_400L);

    @Parameters(
            index = "1",
            paramLabel = "SOURCE",
            description =
                    "A folder, a NAACCR XML file, a JDBC address or a FHIR server's. Credentials are read from the environment.")
    String address = "";

    @Option(names = "--every", paramLabel = "SPAN", description = "Repeat, after a pause such as 30m, 6h or 1d.")
    @Nullable
    String every;

    @Option(names = "--full", description = "Fetch and compare everything, whatever was pulled before.")
    boolean full;

    @Option(
            names = "--full-every",
            paramLabel = "SPAN",
            description = "Take a FHIR server whole after so long; 7d by default.")
    String fullEvery = "7d";

    @Option(
            names = "--records-only",
            description = "For a cohort that is held elsewhere: send no people, and leave complete-through.")
    boolean recordsOnly;

    @Option(
            names = "--complete-through",
            paramLabel = "DATE",
            description = "In place of the source's own date; or none, to leave it.")
    @Nullable
    String completeThrough;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "What the study knows the source by. By default it follows from the address.")
    @Nullable
    String name;

    @Mixin
    final SourceOptions sources = new SourceOptions();

    @Mixin
    final SlipPrompt confirmation = new SlipPrompt();

    @Override
    public Integer call() throws IOException, InterruptedException {
        long pause = every == null ? 0 : seconds("--every", every);
        Duration fullAfter = Duration.ofSeconds(seconds("--full-every", fullEvery));
        if (completeThrough != null
                && !completeThrough.equals(Pull.LEAVE)
                && !Optional.ofNullable(Moment.parse(completeThrough))
                        .map(Moment::date)
                        .orElse(false)) {
            throw new InvalidInputException("--complete-through must be a date such as 2020-12-31, or none");
        }
        if (name != null && !name.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,63}")) {
            throw new InvalidInputException(
                    "--name must be up to 64 letters, digits, _, - or ., starting with a letter or digit");
        }
        if (pause > 0 && confirmation.confirmed) {
            throw new InvalidInputException(
                    "--confirm would let every later pull remove what it likes; run it once, without --every");
        }
        if (pause == 0) {
            pull(full ? null : fullAfter);
            return 0;
        }
        for (boolean whole = full; ; Thread.sleep(1000 * pause)) {
            try {
                pull(whole ? null : fullAfter);
                whole = false;
            } catch (SourceException | UnavailableException | GuardedException e) {
                err().println("error: " + e.getMessage() + "; trying again in " + every);
            }
        }
    }

    private void pull(@Nullable Duration fullAfter) throws IOException, InterruptedException {
        RegistrySource source = Sources.at(address, sources.environment())
                .orElseThrow(() -> new InvalidInputException(address
                        + (Files.exists(Path.of(address))
                                ? " is not an OMOP, FHIR or NAACCR source; send a table with `countermatch push`"
                                : ": there is no such file or folder")));
        String place = Sources.isRemote(address)
                ? address
                : Path.of(address).toAbsolutePath().normalize().toString();
        String known = name != null
                ? name
                : source.kind() + "-"
                        + UUID.nameUUIDFromBytes(place.getBytes(UTF_8))
                                .toString()
                                .substring(0, 8);
        new Pull(study(), known, confirmation, out(), err())
                .run(source, Sources.shown(address), fullAfter, recordsOnly, completeThrough);
    }

    private static long seconds(String option, String given) {
        Matcher span = Pattern.compile("([1-9]\\d{0,6})([smhd])").matcher(given);
        if (!span.matches()) {
            throw new InvalidInputException(option + " must be a number with s, m, h or d, such as 6h");
        }
        return Long.parseLong(span.group(1)) * SECONDS.getOrDefault(span.group(2), 1L);
    }
}

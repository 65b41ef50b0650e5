package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The R package and the offline command as they are built, installed far from the checkout. */
@Tag("long")
class RPackageIT {
    private static final Path SOURCE = Stack.HOME.resolve("clients/r");

    @TempDir
    static Path folder;

    private static Path built;
    private static Path offline;

    @BeforeAll
    static void install() throws IOException {
        built = archive("countermatch_");
        offline = Files.createDirectory(folder.resolve("offline"));
        shell(
                Map.of(),
                "mkdir built from-git; tar -xzf '%s' --strip-components 1 -C offline"
                        .formatted(archive("countermatch-offline-")));
        r("built", Map.of(), "install.packages('%s', repos = NULL)".formatted(built));
    }

    private static Path archive(String start) throws IOException {
        try (Stream<Path> files = Files.list(Stack.HOME.resolve("distribution/target"))) {
            Path file = files.filter(each -> each.getFileName().toString().startsWith(start))
                    .findFirst()
                    .orElseThrow();
            assertThat(Files.size(file)).isLessThan(40_000_000);
            return file;
        }
    }

    private static String shell(Map<String, String> environment, String script) {
        return Programs.run(environment, "bash", "-euc", "cd '" + folder + "'; " + script);
    }

    private static String r(String library, Map<String, String> environment, String script) throws IOException {
        Stack.needs(Stack.onPath("Rscript").isPresent(), "R");
        Files.writeString(folder.resolve("script.R"), script);
        Map<String, String> all = new HashMap<>(environment);
        all.put("R_LIBS", folder.resolve(library).toString());
        return shell(all, "Rscript script.R");
    }

    /** The code and what it printed. */
    private static List<String> listings(Path page) throws IOException {
        return Pattern.compile("(?s)<pre>.*?</pre>|<td.*?</td>")
                .matcher(Files.readString(page))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static void assertRunsTheVignette(String library, Map<String, String> environment, String vignette)
            throws IOException {
        r(
                library,
                environment,
                "stopifnot(file.copy(%s, '.', overwrite = TRUE)); tools::buildVignette('wilms.Rmd', tangle = FALSE, clean = FALSE)"
                        .formatted(vignette));
        assertThat(listings(folder.resolve("wilms.html")))
                .as("CONTRIBUTING.md has the command that writes it anew")
                .isNotEmpty()
                .isEqualTo(listings(SOURCE.resolve("inst/doc/wilms.html")));
    }

    /** That runs its tests, its examples and its vignette too. */
    @Test
    void rCmdCheckGivesNoErrorOrWarning() throws IOException {
        // The check would look for cycles among the packages of CRAN, so it is given an empty repository.
        Files.createFile(Files.createDirectories(folder.resolve("src/contrib")).resolve("PACKAGES"));
        Path profile =
                Files.writeString(folder.resolve("profile.R"), "options(repos = c(CRAN = 'file://" + folder + "'))\n");
        String log = shell(
                Map.of("R_PROFILE_USER", profile.toString()),
                "R CMD check --no-manual '%s' 2>&1 || cat countermatch.Rcheck/tests/*.fail".formatted(built));
        assertThat(log)
                .containsPattern("Status: (OK|\\d NOTEs?)\n")
                .contains("checking R code for possible problems ... OK");
    }

    @Test
    void theBuiltFileRunsItsVignetteAndTheReadmesLines() throws IOException {
        assertRunsTheVignette(
                "built", Map.of(), "with(vignette('wilms', 'countermatch'), file.path(Dir, 'doc', File))");
        String readme = Files.readString(Stack.HOME.resolve("README.md")).replaceAll("(?s).*?```r\n(.*?)```.*", "$1");
        assertThat(readme).hasLineCount(5);
        assertThat(r("built", Map.of(), readme.replace("\"distribution/", "\"" + Stack.HOME + "/distribution/")))
                .contains("factor(histol)2");
    }

    @Test
    void fromAGitUrlItSaysHowToGetTheCommandAndThenRunsTheVignette() throws IOException {
        shell(Map.of(), """
                git init -q origin; mkdir origin/clients; cp -r '%s' origin/clients; cd origin
                git add .; git -c user.name=test -c user.email=test@example.invalid commit -qm test""".formatted(SOURCE));
        assertThat(r("from-git", Map.of(), """
                remotes::install_git("file://%s/origin", subdir = "clients/r", dependencies = FALSE, repos = NULL, quiet = TRUE)
                cat(tryCatch(countermatch::cm_fit(infert, case ~ induced + strata(stratum)), error = conditionMessage))""".formatted(folder)))
                .contains("came without the countermatch command", "mvn -DskipTests package", "COUNTERMATCH_HOME");
        assertRunsTheVignette(
                "from-git", Map.of("COUNTERMATCH_HOME", offline.toString()), "'origin/clients/r/vignettes/wilms.Rmd'");
    }

    @Test
    void aStudyGoesFromRToTheServicesAndKeepsItsSetsAndItsEstimate() throws IOException {
        Map<String, String> environment = Map.of(
                "COUNTERMATCH_GATEWAY", Stack.address().get("gateway").asText(),
                "COUNTERMATCH_TOKEN", Stack.address().get("token").asText());
        assertThat(r("built", environment, """
                library(countermatch)
                cohort <- transform(nwtco, stage = factor(stage, 4:1), central = histol == 2)
                sets <- cm_sample(Surv(edrel / 365.25, rel + 1) ~ 1, cohort, id = seqno, design = counter_matching("instit"), seed = 1,
                  measured = "central", complete_through = 2)
                fit <- cm_fit(sets, ~ central + stage + age)
                live <- cm_connect("from-r-session")
                cm_push(live, fit)
                drawn <- function(table) with(table, paste(set, id, case, weight))
                stopifnot(identical(drawn(cm_sets(live)), drawn(as.data.frame(sets))), nrow(cm_worklist(live)) == 0)
                stopifnot(all.equal(tidy(cm_estimates(live)), tidy(fit), tolerance = 1e-12))

                cm_push(live, complete_through = 20, measurements = data.frame(seqno = 1, central = TRUE))
                everyone <- update(sets, complete_through = 20, measurements = data.frame(seqno = cohort$seqno, central = cohort$central | cohort$seqno == 1))
                stopifnot(all.equal(coef(cm_estimates(live)), coef(cm_fit(everyone, ~ central + stage + age)), tolerance = 1e-12))
                cat(nobs(fit), nobs(cm_estimates(live)), "\\n")
                adopting <- cm_fit(update(everyone, confirm = TRUE), ~ central + stage + age)
                cat(tryCatch(cm_push(live, adopting, retractions = cohort$seqno), error = conditionMessage))"""))
                .containsPattern("^4\\d\\d 571 ")
                .contains("looks like a mistake", "confirm = TRUE");
    }

    @Test
    void theOfflineCommandReadsEveryFormatServesPythonAndSaysThatItHasNoServices() throws IOException {
        for (String ending : List.of(".sas7bdat", ".dta", ".zsav", ".parquet", ".xlsx")) {
            try (Stream<Path> files =
                    Files.walk(Stack.shared("stat-files").getParent().toRealPath())) {
                Path file = files.filter(each -> each.toString().endsWith(ending)
                                && !each.toString().contains("error"))
                        .sorted()
                        .findFirst()
                        .orElseThrow();
                assertThat(shell(Map.of(), "offline/countermatch convert '" + file + "'"))
                        .as(ending)
                        .contains("\n");
            }
        }
        Files.writeString(
                folder.resolve("caller.py"),
                Files.readString(offline.resolve("docs/reference/command.md"))
                        .replaceAll("(?s).*```python\n(.*?)```.*", "$1"));
        assertThat(shell(Map.of(), """
                cp offline/examples/asthma/* .; ln -s offline countermatch-offline; python3 caller.py
                ! offline/countermatch up 2>&1""")).contains("smoke[yes]:gene 1.08", "The offline command has no services");
    }
}

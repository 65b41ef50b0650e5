package org.countermatch.cli.client;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.countermatch.cli.text.EstimateText;
import org.countermatch.core.fit.Estimate;
import org.countermatch.io.json.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Follows the stream of estimates. */
@Command(name = "watch", description = "Print a study's latest estimates, and then each new one, until Ctrl-C.")
public final class WatchCommand extends StudyCommand {
    @Option(names = "--json", description = "Print each as one line of JSON.")
    boolean json;

    private final Map<String, Long> seen = new HashMap<>();

    @Override
    public Integer call() throws IOException, InterruptedException {
        StudyClient study = study();
        study.status();
        while (!out().checkError()) {
            try (BufferedReader stream = study.read("/estimates/stream", "text/event-stream")) {
                for (String line = stream.readLine(); line != null && !out().checkError(); line = stream.readLine()) {
                    if (line.equals("event:removed")) {
                        err().println("A model was removed: "
                                + Objects.requireNonNullElse(stream.readLine(), "")
                                        .replaceFirst("^data:", ""));
                    } else if (line.startsWith("data:")) {
                        show(line.substring("data:".length()));
                    }
                }
            } catch (IOException | UnavailableException e) {
                err().println("The connection was lost. Reconnecting.");
                Thread.sleep(2000);
            }
        }
        return 0;
    }

    /** Each connection starts with the latest estimates, which may have been shown already. */
    private void show(String data) {
        Estimate estimate = Json.read(data, Estimate.class);
        if (estimate.key().revision() <= seen.getOrDefault(estimate.key().model(), 0L)) {
            return;
        }
        seen.put(estimate.key().model(), estimate.key().revision());
        if (json) {
            out().println(data);
        } else {
            out().println("Revision " + estimate.key().revision());
            EstimateText.print(estimate, out());
            EstimateText.warn(estimate, err());
        }
    }
}

package org.countermatch.cli.client;

import static java.net.http.HttpRequest.BodyPublishers.noBody;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.cli.text.TextTable;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.records.Flow;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the studies, or one study's counts. */
@Command(name = "status", description = "List the studies on the gateway, or show one study's counts and warnings.")
public final class StatusCommand extends ClientCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "ID", description = "The study's id.")
    @Nullable
    String id;

    @Option(names = "--json", description = "Print JSON, with the study's definition.")
    boolean json;

    @Option(names = "--codes", description = "Also list the codes that each code list has matched.")
    boolean codes;

    private record Codes(Map<String, List<MatchedCodes.Count>> codes) {}

    @Override
    public Integer call() throws IOException, InterruptedException {
        JsonNode status = id == null
                ? gateway().json("GET", "/studies", noBody(), JsonNode.class)
                : gateway().study(id).status();
        if (json) {
            out().println(Json.writeIndented(status));
        } else if (id == null) {
            TextTable table = new TextTable("study", "people", "cases", "revision");
            status.get("studies")
                    .forEach(each -> table.add(
                            each.get("id").asText(),
                            each.at("/counts/people").asText(),
                            each.at("/counts/cases").asText(),
                            each.get("revision").asText()));
            table.print(out());
        } else {
            TextTable table = new TextTable("study", id);
            Stream.of("revision", "sampledRevision", "fittedRevision", "completeThrough")
                    .forEach(key -> table.add(Words.spaced(key), status.get(key).asText("-")));
            status.get("counts")
                    .properties()
                    .forEach(count -> table.add(
                            Words.spaced(count.getKey()), count.getValue().asText()));
            table.print(out());
            SummaryText.print(
                    status.path("flow")
                            .valueStream()
                            .map(step -> Json.read(step.toString(), Flow.Step.class))
                            .toList(),
                    out());
            if (codes) {
                SummaryText.print(
                        Json.read(gateway().study(id).get("/codes").toString(), Codes.class)
                                .codes(),
                        out());
            }
            warn(status);
        }
        return 0;
    }
}

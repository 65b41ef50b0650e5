package org.countermatch.cli.client;

import static java.net.http.HttpRequest.BodyPublishers.noBody;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.cli.text.TextTable;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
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

    private record Studies(List<StatusAnswer> studies) {}

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (json) {
            out().println(Json.writeIndented(
                    id == null
                            ? gateway().json("GET", "/studies", noBody(), JsonNode.class)
                            : gateway().study(id).get("", JsonNode.class)));
        } else if (id == null) {
            list();
        } else {
            show(gateway().study(id));
        }
        return 0;
    }

    private void list() throws IOException, InterruptedException {
        TextTable table = new TextTable("study", "people", "cases", "revision");
        for (StatusAnswer each :
                gateway().json("GET", "/studies", noBody(), Studies.class).studies()) {
            table.add(each.id(), each.count("people"), each.count("cases"), Objects.toString(each.revision(), ""));
        }
        table.print(out());
    }

    private void show(StudyClient study) throws IOException, InterruptedException {
        StatusAnswer status = study.status();
        TextTable table = new TextTable("study", status.id());
        table.add("revision", Objects.toString(status.revision(), "-"));
        table.add("sampled revision", Objects.toString(status.sampledRevision(), "-"));
        table.add("fitted revision", Objects.toString(status.fittedRevision(), "-"));
        table.add("complete through", Objects.toString(status.completeThrough(), "-"));
        status.counts().forEach((name, count) -> table.add(Words.spaced(name), count.toString()));
        table.print(out());
        SummaryText.print(status.flow(), out());
        if (codes) {
            SummaryText.print(study.get("/codes", Codes.class).codes(), out());
        }
        warn(status.warnings());
    }
}

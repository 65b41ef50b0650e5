package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.countermatch.io.json.Json;
import org.countermatch.system.Chart;
import org.countermatch.system.Programs;

/**
 * The chart's alert rules under promtool. Each test starts from what the running applications report, held steady for two hours,
 * and changes one thing. So a rule that names a metric or a label which they do not have cannot pass.
 */
final class Alerts {
    private static final String JOB = "default/ncc";

    /**
     * @param series a pattern for the series that take other values
     * @param values in promtool's notation, a minute apart
     * @param alert the one alert that fires then, if any
     */
    private record Trouble(String series, String values, String alert) {}

    private static final List<Trouble> TROUBLES = List.of(
            new Trouble("nothing", "", ""),
            new Trouble(".*instance=\"a-.*", "_x120", ""),
            new Trouble(".*instance=\".-gateway.*", "_x120", "ServiceDown"),
            new Trouble("countermatch_revisions.*sampler.*", "NaN ".repeat(121).strip(), "ServiceDown"),
            new Trouble("countermatch_stopped_studies.*sampler.*", "1x120", "StudyStopped"),
            new Trouble("countermatch_failed_refits.*", "1x120", "StudyStopped"),
            new Trouble("countermatch_outbox_depth.*cohort.*", "1+1x120", "OutboxStuck"),
            new Trouble("countermatch_outbox_depth.*cohort.*", "5 0 ".repeat(61).strip(), ""),
            new Trouble("countermatch_set_aside.*fitter.*", "1x120", "MessageSetAside"),
            new Trouble("countermatch_revisions.*cohort.*", "9000+1x120", "FallingBehind"),
            new Trouble("countermatch_revisions.*", "9000+1x120", ""),
            new Trouble("countermatch_longest_job_seconds.*fitter.*", "0+60x120", "WorkerStuck"),
            new Trouble("countermatch_feed_wait_seconds.*", "0+60x120", "FeedStuck"),
            new Trouble("countermatch_requests_seconds_count.*status=\"5.*", "0+60x120", "RequestsFailing"),
            new Trouble("countermatch_requests_seconds_count.*status=\"2.*", "0+60x120", ""),
            new Trouble("countermatch_pending_deletions.*sampler.*", "1x120", "ErasureStuck"),
            new Trouble("countermatch_dead_letters_total.*", "0+1x120", "DeadLetters"));

    private final Chart chart;
    private final Map<String, String> scraped = new TreeMap<>();

    /** The cluster has to be idle, and to have failed some request. */
    Alerts(Cluster cluster) throws Exception {
        chart = cluster.chart;
        String port = chart.one("Deployment", "ncc-gateway")
                .at("/spec/template/spec/containers/0/ports/1/containerPort")
                .asText();
        for (Host host : cluster.hosts) {
            for (String name : Cluster.APPLICATIONS) {
                String url = name.equals("gateway") ? "http://" + host.address() + ":" + port : Cluster.url(host, name);
                assertThat(Client.fetch(url + "/q/metrics").statusCode())
                        .as("with no token")
                        .isEqualTo(401);
                String target = "job=\"%s\",instance=\"%s-%s\"}".formatted(JOB, host.name, name);
                Pattern.compile("(?m)^((?:countermatch|jvm_memory)_\\w+)(?:\\{(.*?),?})? (\\S+)$")
                        .matcher(Client.text(Client.scrape(url)))
                        .results()
                        .forEach(line -> scraped.put(
                                line.group(1) + "{" + (line.group(2) == null ? "" : line.group(2) + ",") + target,
                                "%fx120"
                                        .formatted(Double.valueOf(line.group(3)))
                                        .replace(',', '.')));
            }
        }
    }

    void check() throws IOException {
        JsonNode rules = chart.one("PrometheusRule", "ncc").get("spec");
        Files.writeString(Cluster.FOLDER.resolve("rules.json"), rules.toString());
        List<Object> tests = TROUBLES.stream()
                .<Object>map(trouble -> Map.of(
                        "name", trouble.toString(),
                        "interval", "1m",
                        "input_series",
                                scraped.entrySet().stream()
                                        .filter(each -> each.getKey().startsWith("countermatch"))
                                        .map(each -> Map.of(
                                                "series",
                                                each.getKey(),
                                                "values",
                                                each.getKey().matches(trouble.series())
                                                        ? trouble.values()
                                                        : each.getValue()))
                                        .toList(),
                        "promql_expr_test",
                                List.of(Map.of(
                                        "expr", "group by (alertname) (ALERTS{alertstate=\"firing\"})",
                                        "eval_time", "100m",
                                        "exp_samples",
                                                trouble.alert().isEmpty()
                                                        ? List.of()
                                                        : List.of(Map.of(
                                                                "labels",
                                                                "{alertname=\"Countermatch" + trouble.alert() + "\"}",
                                                                "value",
                                                                1))))))
                .toList();
        Path file = Files.writeString(
                Cluster.FOLDER.resolve("rule-tests.json"),
                Json.write(Map.of("rule_files", List.of("rules.json"), "tests", tests)));
        Programs.run(Map.of(), "promtool", "test", "rules", file.toString());
        String manual = Manual.text(Manual.RUNBOOK);
        assertThat(rules.findValuesAsText("alert"))
                .map(name -> name.replace("Countermatch", ""))
                .isSubsetOf(TROUBLES.stream().map(Trouble::alert).toList())
                .allMatch(name -> manual.contains("| " + name + " |"));
    }

    /** Those of the Grafana dashboard and of KEDA parse, and name only metrics that there are. */
    void checkQueries() throws IOException {
        List<String> queries = new ArrayList<>(Json.read(
                        chart.one("ConfigMap", "ncc-grafana")
                                .at("/data/ncc-countermatch.json")
                                .asText(),
                        JsonNode.class)
                .findValuesAsText("expr"));
        chart.all("ScaledObject").forEach(scaled -> queries.addAll(scaled.findValuesAsText("query")));
        assertThat(queries)
                .hasSizeGreaterThan(10)
                .allSatisfy(query -> assertThat(Pattern.compile("\\w+\\{")
                                .matcher(query)
                                .results()
                                .map(MatchResult::group))
                        .isNotEmpty()
                        .allMatch(name -> scraped.keySet().stream().anyMatch(series -> series.startsWith(name))));
        Path file = Files.writeString(
                Cluster.FOLDER.resolve("queries.json"),
                Json.write(Map.of(
                        "groups",
                        List.of(Map.of(
                                "name",
                                "queries",
                                "rules",
                                queries.stream()
                                        .map(query -> Map.of("record", "query", "expr", query))
                                        .toList())))));
        Programs.run(Map.of(), "promtool", "check", "rules", "--lint=none", file.toString());
    }
}

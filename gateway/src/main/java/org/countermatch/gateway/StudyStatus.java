package org.countermatch.gateway;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.ws.rs.WebApplicationException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.gateway.access.Caller;
import org.countermatch.gateway.access.Role;
import org.countermatch.gateway.proxy.Service;
import org.countermatch.gateway.proxy.ServiceStanding;
import org.countermatch.gateway.proxy.Services;

/** Puts together what the three services know of a study. */
final class StudyStatus {
    private StudyStatus() {}

    /** Asking against the flow of the data means that no stage is ever shown ahead of the one before it. */
    static JsonNode gather(Services services, String study, Caller caller) {
        ArrayNode warnings = JsonNodeFactory.instance.arrayNode();
        Optional<ServiceStanding> fitter = downstream(services, Service.FITTER, study, warnings);
        Optional<ServiceStanding> sampler = downstream(services, Service.SAMPLER, study, warnings);
        ObjectNode status = services.study(study);
        status.path("warnings").forEach(warnings::add);
        // What is still downstream of an erased study with the same id counts as nothing.
        long first = status.path("firstRevision").asLong();
        Function<ServiceStanding, Long> reached = each -> each.revision() < first ? 0 : each.revision();
        if (Stream.concat(sampler.stream(), fitter.stream())
                .anyMatch(each -> each.revision() > status.path("revision").asLong())) {
            warnings.add(
                    "The sets or the estimates are ahead of the cohort, so its database has gone back in time. Rebuild the study before any upload.");
        }
        status.put("sampledRevision", sampler.map(reached).orElse(null));
        status.put("fittedRevision", fitter.map(reached).orElse(null));
        ArrayNode response = status.putArray("response");
        sampler.filter(each -> each.revision() >= first).ifPresent(sampled -> {
            if (sampled.summary() instanceof ObjectNode summary) {
                response.addAll((ArrayNode) summary.remove("response"));
                warnings.addAll((ArrayNode) summary.remove("warnings"));
                Optional.ofNullable(summary.remove("adopted")).ifPresent(adopted -> status.set("adopted", adopted));
                summary.put("replacedControls", sampled.replacedControls());
                status.set("counts", summary.setAll((ObjectNode) status.get("counts")));
            }
        });
        return shownTo(caller, status.set("warnings", warnings));
    }

    /** The studies in which the caller has a role, and the roles that they have in any, even one that is yet to be made. */
    static Map<String, Object> list(Services services, Caller caller) {
        return Map.of(
                "roles",
                caller.roles(null),
                "studies",
                services.studies().stream()
                        .filter(study -> !caller.roles(study.get("id").asText()).isEmpty())
                        .map(study -> shownTo(caller, study))
                        .toList());
    }

    /**
     * A lab or a viewer gets no counts of cases or sets, and no seed. Watching those beside the worklist could tell who is a
     * case. An assay lab gets only the name.
     */
    private static JsonNode shownTo(Caller caller, ObjectNode status) {
        String study = status.get("id").asText();
        status.putPOJO("roles", caller.roles(study));
        // A lab does not see the variables, but has to know what it can send.
        ArrayNode panels = JsonNodeFactory.instance.arrayNode();
        status.at("/study/variables").properties().stream()
                .filter(variable -> variable.getValue().path("type").asText().equals("panel"))
                .forEach(variable -> panels.add(variable.getKey()));
        if (!panels.isEmpty()) {
            status.set("panels", panels);
        }
        status.putPOJO("tables", tables(status.get("study"), caller, study));
        if (!caller.may(study, Role.REGISTRY, Role.ANALYST)) {
            ((ObjectNode) status.get("study")).retain("id", "name", "design", "models");
            ((ObjectNode) status.get("counts"))
                    .retain(caller.may(study, Role.LAB) ? List.of("toMeasure", "measured") : List.of());
            status.putArray("response");
            status.putArray("warnings");
            status.putArray("flow");
            status.remove(List.of("etag", "adopted"));
        }
        if (!caller.may(study, Role.REGISTRY, Role.ANALYST, Role.LAB, Role.VIEWER)) {
            ((ObjectNode) status.get("study")).retain("id", "name");
            status.retain("id", "roles", "study", "counts", "response", "warnings", "flow", "panels");
        }
        return status;
    }

    /** Those that the study has a use for, and that the caller may send. */
    private static List<String> tables(JsonNode definition, Caller caller, String study) {
        boolean registry = caller.may(study, Role.REGISTRY);
        Set<String> tables = new LinkedHashSet<>(registry ? List.of("subjects") : List.of());
        if (registry && definition.has("codes")) {
            tables.add("records");
        }
        if (caller.may(study, Role.REGISTRY, Role.LAB)) {
            tables.add("measurements");
            definition.path("variables").properties().stream()
                    .filter(variable ->
                            registry || variable.getValue().path("measured").asBoolean())
                    .forEach(variable -> {
                        switch (variable.getValue().path("type").asText()) {
                            case "history" -> tables.add("history");
                            case "cumulative", "duration" ->
                                tables.addAll(variable.getValue().has("codes") ? List.of() : List.of("exposures"));
                            case "panel" -> tables.add("panels/" + variable.getKey());
                            default -> {}
                        }
                    });
            tables.add("unmeasurable");
        }
        tables.addAll(registry ? List.of("retractions", "sets") : List.of());
        return List.copyOf(tables);
    }

    /** Empty if the service does not answer. */
    private static Optional<ServiceStanding> downstream(
            Services services, Service service, String study, ArrayNode warnings) {
        try {
            ServiceStanding standing = services.standing(service, study);
            if (standing.fault() != null) {
                warnings.add(service.title() + " has stopped on this study: " + standing.fault() + ".");
            }
            for (String key : standing.unpublished()) {
                warnings.add(
                        "The estimate of " + key
                                + " is too large for the broker, so the topic and the stream lack it. Get it by HTTP, or shorten its levels' names.");
            }
            return Optional.of(standing);
        } catch (WebApplicationException e) {
            warnings.add(service.title() + " did not answer, so its revision and counts are not known.");
            return Optional.empty();
        }
    }
}

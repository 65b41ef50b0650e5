package org.countermatch.gateway;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.ws.rs.WebApplicationException;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.gateway.access.Caller;
import org.countermatch.gateway.access.Role;
import org.countermatch.gateway.proxy.Service;
import org.countermatch.gateway.proxy.Services;

/** Puts together what the three services know of a study. */
final class StudyStatus {
    private StudyStatus() {}

    /** Asking against the flow of the data means that no stage is ever shown ahead of the one before it. */
    static JsonNode gather(Services services, String study, Caller caller) {
        ArrayNode warnings = JsonNodeFactory.instance.arrayNode();
        JsonNode fitter = downstream(services, Service.FITTER, study, warnings);
        JsonNode sampler = downstream(services, Service.SAMPLER, study, warnings);
        ObjectNode status = (ObjectNode) services.standing(Service.COHORT, study);
        status.path("warnings").forEach(warnings::add);
        // What is still downstream of an erased study with the same id counts as nothing.
        long first = status.path("firstRevision").asLong();
        Stream.of(fitter, sampler)
                .filter(each -> each.has("revision") && each.get("revision").asLong() < first)
                .forEach(each -> ((ObjectNode) each).put("revision", 0).remove("summary"));
        if (Math.max(sampler.path("revision").asLong(), fitter.path("revision").asLong())
                > status.path("revision").asLong()) {
            warnings.add(
                    "The sets or the estimates are ahead of the cohort, so its database has gone back in time. Rebuild the study before any upload.");
        }
        status.set("sampledRevision", sampler.get("revision"));
        status.set("fittedRevision", fitter.get("revision"));
        ArrayNode response = status.putArray("response");
        if (sampler.get("summary") instanceof ObjectNode summary) {
            response.addAll((ArrayNode) summary.remove("response"));
            warnings.addAll((ArrayNode) summary.remove("warnings"));
            summary.set("replacedControls", sampler.get("replacedControls"));
            status.set("counts", summary.setAll((ObjectNode) status.get("counts")));
        }
        return shownTo(caller, status.set("warnings", warnings));
    }

    /** The studies in which the caller has a role. */
    static JsonNode list(Services services, Caller caller) {
        ObjectNode list = JsonNodeFactory.instance.objectNode();
        ArrayNode studies = list.putArray("studies");
        for (JsonNode study : services.read(Service.COHORT, "/api/v1/studies").get("studies")) {
            if (!caller.roles(study.get("id").asText()).isEmpty()) {
                studies.add(shownTo(caller, (ObjectNode) study));
            }
        }
        return list;
    }

    /**
     * A lab or a viewer gets no counts of cases or sets, and no seed. Watching those beside the worklist could tell who is a
     * case. An assay lab gets only the name.
     */
    private static JsonNode shownTo(Caller caller, ObjectNode status) {
        String study = status.get("id").asText();
        status.putPOJO("roles", caller.roles(study));
        if (!caller.may(study, Role.REGISTRY, Role.ANALYST)) {
            ((ObjectNode) status.get("study")).retain("id", "name", "design", "models");
            ((ObjectNode) status.get("counts"))
                    .retain(caller.may(study, Role.LAB) ? List.of("toMeasure", "measured") : List.of());
            status.putArray("response");
            status.putArray("warnings");
            status.putArray("flow");
            status.remove("etag");
        }
        if (!caller.may(study, Role.REGISTRY, Role.ANALYST, Role.LAB, Role.VIEWER)) {
            ((ObjectNode) status.get("study")).retain("id", "name");
            status.retain("id", "roles", "study", "counts", "response", "warnings", "flow");
        }
        return status;
    }

    private static JsonNode downstream(Services services, Service service, String study, ArrayNode warnings) {
        try {
            JsonNode standing = services.standing(service, study);
            if (standing.hasNonNull("fault")) {
                warnings.add(service.title() + " has stopped on this study: "
                        + standing.get("fault").asText() + ".");
            }
            standing.path("unpublished")
                    .forEach(
                            key -> warnings.add(
                                    "The estimate of " + key.asText()
                                            + " is too large for the broker, so the topic and the stream lack it. Get it by HTTP, or shorten its levels' names."));
            return standing;
        } catch (WebApplicationException e) {
            warnings.add(service.title() + " did not answer, so its revision and counts are not known.");
            return JsonNodeFactory.instance.objectNode();
        }
    }
}

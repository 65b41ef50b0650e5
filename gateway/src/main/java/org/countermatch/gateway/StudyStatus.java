package org.countermatch.gateway;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.ws.rs.WebApplicationException;

/** Puts together what the three services know of a study. */
final class StudyStatus {
    private StudyStatus() {}

    /** Asking against the flow of the data means that no stage is ever shown ahead of the one before it. */
    static JsonNode gather(Services services, String study) {
        ArrayNode warnings = JsonNodeFactory.instance.arrayNode();
        JsonNode fitter = downstream(services, Service.FITTER, study, warnings);
        JsonNode sampler = downstream(services, Service.SAMPLER, study, warnings);
        ObjectNode status = (ObjectNode) services.standing(Service.COHORT, study);
        status.set("sampledRevision", sampler.get("revision"));
        status.set("fittedRevision", fitter.get("revision"));
        ArrayNode response = status.putArray("response");
        if (sampler.get("summary") instanceof ObjectNode summary) {
            response.addAll((ArrayNode) summary.remove("response"));
            warnings.addAll((ArrayNode) summary.remove("warnings"));
            summary.set("replacedControls", sampler.get("replacedControls"));
            status.set("counts", summary.setAll((ObjectNode) status.get("counts")));
        }
        return status.set("warnings", warnings);
    }

    private static JsonNode downstream(Services services, Service service, String study, ArrayNode warnings) {
        try {
            JsonNode standing = services.standing(service, study);
            if (standing.hasNonNull("fault")) {
                warnings.add(service.title() + " has stopped on this study: "
                        + standing.get("fault").asText() + ".");
            }
            return standing;
        } catch (WebApplicationException e) {
            warnings.add(service.title() + " did not answer, so its revision and counts are not known.");
            return JsonNodeFactory.instance.objectNode();
        }
    }
}

package org.countermatch.gateway;

import io.smallrye.common.annotation.Blocking;
import io.smallrye.mutiny.Uni;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.countermatch.gateway.access.Allowed;
import org.countermatch.gateway.access.Role;
import org.countermatch.gateway.proxy.Forwarder;
import org.countermatch.gateway.proxy.Service;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The public routes for a study that does not exist yet. */
@Path("/api/v1")
@Blocking
@Cancellable(false)
@Allowed(Role.ANALYST)
public class PlanningRoutes {
    private final Forwarder passing;

    PlanningRoutes(Forwarder passing) {
        this.passing = passing;
    }

    @POST
    @Path("plans")
    public Uni<Response> plan() {
        return passing.upload(Service.FITTER);
    }

    @POST
    @Path("drafts")
    public Uni<Response> draft() {
        return passing.upload(Service.COHORT);
    }

    @POST
    @Path("checks")
    @Consumes(MediaType.MULTIPART_FORM_DATA)
    public Uni<Response> check() {
        return passing.upload(Service.COHORT);
    }
}

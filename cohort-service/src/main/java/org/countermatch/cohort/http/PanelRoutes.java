package org.countermatch.cohort.http;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import org.countermatch.cohort.ledger.PanelWrites;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.service.http.RequestBody;

/** The tables of panels. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class PanelRoutes {
    private final PanelWrites panels;
    private final Turns turns;

    PanelRoutes(PanelWrites panels, Turns turns) {
        this.panels = panels;
        this.turns = turns;
    }

    @POST
    @Path("panels/{panel}")
    public Receipt byId(
            @PathParam("study") String study,
            @PathParam("panel") String panel,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        return turns.take(study, () -> panels.upload(study, panel, body.source("panels/" + panel), false, write));
    }

    @POST
    @Path("panels/{panel}/results")
    public Response byCode(
            @PathParam("study") String study,
            @PathParam("panel") String panel,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        return BatchRoutes.answer(turns.take(
                study, () -> panels.upload(study, panel, body.source("panels/" + panel + "/results"), true, write)));
    }
}

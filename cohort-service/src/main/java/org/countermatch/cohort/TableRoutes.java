package org.countermatch.cohort;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Source;
import org.countermatch.web.Admission;
import org.countermatch.web.ServiceCredential;
import org.jspecify.annotations.Nullable;

/** Uploads, and the withdrawal of what they said about one person. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class TableRoutes {
    private final Ledger ledger;
    private final Restatements restatements;
    private final Admission admission;

    TableRoutes(Ledger ledger, Restatements restatements, Admission admission) {
        this.restatements = restatements;
        this.ledger = ledger;
        this.admission = admission;
    }

    /** The body goes to a file first, so that a slow sender holds neither memory nor the study's lock. */
    @POST
    @Path("{table}")
    public Receipt upload(
            @PathParam("study") String study,
            @PathParam("table") String table,
            @Context UriInfo request,
            @HeaderParam(ServiceCredential.MEASURED_ONLY) boolean measuredOnly,
            InputStream body)
            throws IOException {
        if (!Intake.tables().contains(table)) {
            throw new NotFoundException();
        }
        Sending sending = Sending.of(table, request.getQueryParameters(), measuredOnly);
        var file = Files.createTempFile("countermatch-upload", null);
        try {
            try (OutputStream out = Files.newOutputStream(file)) {
                copy(body, out);
            }
            return ledger.upload(study, table, Source.of(table, file), sending);
        } finally {
            Files.delete(file);
        }
    }

    @DELETE
    @Path("subjects/{id}")
    public Receipt retract(@PathParam("study") String study, @PathParam("id") String id) {
        return ledger.amend(study, id, Intake.RETRACTIONS, person -> List.of(new Amendment.Retraction(id)));
    }

    @DELETE
    @Path("measurements/{id}")
    public Receipt withdrawMeasurements(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @QueryParam("variable") @Nullable String only) {
        return ledger.amend(
                study,
                id,
                Intake.MEASUREMENTS,
                person -> person.measurements().keySet().stream()
                        .filter(variable -> only == null || only.equals(variable))
                        .<Amendment>map(variable -> new Amendment.Measurement(id, variable, null))
                        .toList());
    }

    @DELETE
    @Path("unmeasurable/{id}")
    public Receipt liftUnmeasurable(@PathParam("study") String study, @PathParam("id") String id) {
        return ledger.amend(
                study,
                id,
                Intake.UNMEASURABLE,
                person -> person.unmeasurable().keySet().stream()
                        .<Amendment>map(variable -> new Amendment.Unmeasurable(id, variable, null))
                        .toList());
    }

    @POST
    @Path("rebuild")
    public StudyRoutes.Standing rebuild(@PathParam("study") String study, @QueryParam("above") long above) {
        return StudyRoutes.Standing.of(restatements.rebuild(study, above));
    }

    @DELETE
    @Path("people/{id}")
    public StudyRoutes.Standing erase(@PathParam("study") String study, @PathParam("id") String id) {
        return StudyRoutes.Standing.of(restatements.erasePerson(study, id));
    }

    private void copy(InputStream body, OutputStream out) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long total = 0;
        for (int read = body.read(buffer); read >= 0; read = body.read(buffer)) {
            total += read;
            if (total > admission.maxUpload()) {
                throw admission.tooLarge().toException();
            }
            out.write(buffer, 0, read);
        }
    }
}

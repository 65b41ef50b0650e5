package org.countermatch.gateway;

import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.gateway.access.Allowed;
import org.countermatch.gateway.access.Role;
import org.countermatch.tables.Documents;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Reports;
import org.countermatch.tables.Source;
import org.countermatch.tables.StudyDraft;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.multipart.FileUpload;
import org.jspecify.annotations.Nullable;

/** Helps with a study that does not exist yet. Nothing is stored. */
@Path("/api/v1")
@Produces(MediaType.APPLICATION_JSON)
@Blocking
@Allowed(Role.ANALYST)
public class DraftRoutes {
    private static final int MOST_BYTES = 32 << 20;

    /** What a subjects file with no problem holds. */
    public record Checked(long people, long cases, List<String> ignoredColumns, List<String> warnings) {}

    @POST
    @Path("drafts")
    public StudyDraft draft(@QueryParam("name") @DefaultValue("study") String name, InputStream body)
            throws IOException {
        return StudyDraft.of(
                Source.of("cohort", body.readNBytes(MOST_BYTES + 1)).atMost(MOST_BYTES), name);
    }

    @POST
    @Path("checks")
    @Consumes(MediaType.MULTIPART_FORM_DATA)
    public Checked check(@RestForm @Nullable FileUpload study, @RestForm @Nullable FileUpload subjects) {
        if (study == null || subjects == null) {
            throw new InvalidInputException("send the files \"study\" and \"subjects\"");
        }
        Reports table = Intake.SUBJECTS.read(
                Documents.study(Source.of("study", study.uploadedFile()), "study"),
                Source.of("subjects", subjects.uploadedFile()).atMost(MOST_BYTES));
        long cases = table.reports().stream()
                .filter(report -> report.amendment() instanceof Amendment.Enrolment row
                        && row.subject().event())
                .count();
        return new Checked(
                table.reading().rows(),
                cases,
                table.reading().ignoredColumns(),
                table.reading().warnings());
    }
}

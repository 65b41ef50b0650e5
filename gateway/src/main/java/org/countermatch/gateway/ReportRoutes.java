package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.countermatch.gateway.access.Allowed;
import org.countermatch.gateway.access.Role;
import org.countermatch.report.StudyReport;
import org.countermatch.tables.export.ExportedStudy;
import org.countermatch.web.Paging;
import org.countermatch.web.Problem;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** A report is made from a revision's export, by the code that the command runs, so all of its numbers are of one revision. They are made one at a time. */
@Path("/api/v1/studies/{study}/report")
@Blocking
public class ReportRoutes {
    private final Semaphore turn = new Semaphore(1, true);
    private final Services services;
    private final Passing passing;
    private final String version;
    private final int mostBytes;

    ReportRoutes(
            Services services,
            Passing passing,
            @ConfigProperty(name = "quarkus.application.version") String version,
            @ConfigProperty(name = "countermatch.report-bytes") int mostBytes) {
        this.services = services;
        this.passing = passing;
        this.version = version;
        this.mostBytes = mostBytes;
    }

    @GET
    @Allowed(value = Role.ANALYST, personLevel = true)
    public Response report(
            @PathParam("study") String study,
            @QueryParam("revision") @Nullable String revision,
            @QueryParam("ids") boolean ids)
            throws IOException, InterruptedException {
        if (!turn.tryAcquire(30, TimeUnit.SECONDS)) {
            throw Problem.of(
                            Response.Status.TOO_MANY_REQUESTS,
                            "Another report is being written. Try again in a minute.")
                    .toException();
        }
        try {
            Response export = services.forward(
                    Service.COHORT,
                    "GET",
                    Services.path(study) + "/export"
                            + (revision == null ? "" : "?revision=" + URLEncoder.encode(revision, UTF_8)),
                    passing.headers(),
                    null);
            if (export.getStatus() != 200) {
                return export;
            }
            ExportedStudy data;
            try (InputStream zip = (InputStream) export.getEntity()) {
                data = ExportedStudy.read(zip, mostBytes);
            }
            String html = StudyReport.of(
                            data.study(),
                            data.extract(),
                            data.horizon(),
                            new StudyReport.Imprint(version, LocalDate.now(ZoneOffset.UTC), ids))
                    .html();
            return Response.ok(html.getBytes(UTF_8), "text/html;charset=UTF-8")
                    .header(
                            HttpHeaders.CONTENT_DISPOSITION,
                            "attachment; filename=\"" + data.study().id() + "-report.html\"")
                    .header(Paging.REVISION, export.getHeaderString(Paging.REVISION))
                    .header(HttpHeaders.CACHE_CONTROL, "no-store")
                    .build();
        } finally {
            turn.release();
        }
    }
}

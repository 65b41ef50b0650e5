package org.countermatch.fitter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import org.countermatch.core.Job;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.report.StudyReport;
import org.countermatch.tables.Source;
import org.countermatch.tables.export.ExportedStudy;
import org.countermatch.web.Paging;
import org.countermatch.web.RequestBody;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** A report is made from a revision's export, by the code that the command runs, so all of its numbers are of one revision. */
@Path("/api/v1/reports")
public class ReportRoutes {
    private final SideJob reports = new SideJob(
            "report",
            Runtime.getRuntime().maxMemory() / 3,
            Duration.ofMinutes(20),
            Duration.ofSeconds(30),
            "give fitter-service more memory, or export the study and run `countermatch report`");
    private final String version;

    ReportRoutes(@ConfigProperty(name = "quarkus.application.version") String version) {
        this.version = version;
    }

    /** The body is the export, which the gateway fetches, since no service calls another. */
    @POST
    public Response report(@QueryParam("ids") boolean ids, RequestBody export) throws InterruptedException {
        return reports.run(() -> write(export.source("export"), ids));
    }

    private Response write(Source export, boolean ids) {
        Job.need(Footprint.ofTables(ExportedStudy.size(export)));
        ExportedStudy data = ExportedStudy.read(export);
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
                .header(Paging.REVISION, requireNonNull(data.study().export()).revision())
                .build();
    }
}

package org.countermatch.fitter.jobs;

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
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.intake.Extract;
import org.countermatch.intake.export.ExportArchive;
import org.countermatch.io.Source;
import org.countermatch.report.StudyReport;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.RequestBody;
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

    private Response write(Source zip, boolean ids) {
        try (ExportArchive export = new ExportArchive(zip)) {
            Job.need(Footprint.ofTables(export.size()));
            return write(export.study(), export.read(), ids);
        }
    }

    private Response write(Study study, Extract extract, boolean ids) {
        ExportMark mark = requireNonNull(study.export());
        Horizon horizon = extract.completeThrough(mark.completeThrough());
        extract.applyRecords(study, horizon);
        String html = StudyReport.of(
                        study,
                        new StudyReport.Data(
                                extract.people(),
                                horizon,
                                extract.flow(),
                                extract.warnings().size(),
                                mark.plates(),
                                extract.panels()),
                        new StudyReport.Imprint(version, LocalDate.now(ZoneOffset.UTC), ids))
                .html();
        return Response.ok(html.getBytes(UTF_8), "text/html;charset=UTF-8")
                .header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=\"" + study.id() + "-report.html\"")
                .header(Paging.REVISION, mark.revision())
                .build();
    }
}

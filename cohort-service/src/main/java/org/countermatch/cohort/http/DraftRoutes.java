package org.countermatch.cohort.http;

import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Subject;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.draft.Hints;
import org.countermatch.intake.draft.StudyDraft;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.io.Source;
import org.countermatch.service.http.Problem;
import org.countermatch.service.http.RequestBody;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.multipart.FileUpload;
import org.jspecify.annotations.Nullable;

/** Helps with a study that does not exist yet. Nothing is stored. */
@Path("/api/v1")
@Produces(MediaType.APPLICATION_JSON)
public class DraftRoutes {
    private static final int MOST_BYTES = 32 << 20;

    private final Semaphore turn = new Semaphore(1, true);

    /** What a subjects file with no problem holds. */
    public record Checked(long people, long cases, List<String> ignoredColumns, List<String> warnings) {}

    /** The query may settle any of the keys that {@code init} has an option for. */
    @POST
    @Path("drafts")
    public StudyDraft draft(@QueryParam("name") @DefaultValue("study") String name, UriInfo uri, RequestBody body)
            throws InterruptedException {
        MultivaluedMap<String, String> query = uri.getQueryParameters();
        Hints hints = Hints.of(
                query::getFirst,
                query.getOrDefault("eventValues", List.of()),
                query.getOrDefault("missing", List.of()));
        return inTurn(() -> StudyDraft.of(body.source("cohort").atMost(MOST_BYTES), name, hints));
    }

    @POST
    @Path("checks")
    @Consumes(MediaType.MULTIPART_FORM_DATA)
    public Checked check(@RestForm @Nullable FileUpload study, @RestForm @Nullable FileUpload subjects)
            throws InterruptedException {
        if (study == null || subjects == null) {
            throw new InvalidInputException("send the files \"study\" and \"subjects\"");
        }
        return inTurn(() -> checked(study, subjects));
    }

    private static Checked checked(FileUpload study, FileUpload subjects) {
        TableAmendments table = Intake.SUBJECTS.read(
                StudyFiles.read(Source.of("study", study.uploadedFile()), "study"),
                Source.of("subjects", subjects.uploadedFile()).atMost(MOST_BYTES));
        List<Subject> people = table.reports().stream()
                .flatMap(report -> report.amendment() instanceof Amendment.Enrolment enrolment
                        ? Stream.of(enrolment.subject())
                        : Stream.empty())
                .toList();
        return new Checked(
                people.size(),
                people.stream().filter(Subject::event).count(),
                table.reading().ignoredColumns(),
                table.reading().warnings());
    }

    /** Each holds its whole table in memory, beside the uploads. */
    private <T> T inTurn(Supplier<T> work) throws InterruptedException {
        if (!turn.tryAcquire(30, TimeUnit.SECONDS)) {
            throw Problem.of(Response.Status.TOO_MANY_REQUESTS, "Other files are being read. Try again in a minute.")
                    .toException();
        }
        try {
            return work.get();
        } finally {
            turn.release();
        }
    }
}

package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.plan.CohortPlan;
import org.countermatch.core.plan.ExactPlan;
import org.countermatch.core.plan.PlanAnswer;
import org.countermatch.gateway.access.Allowed;
import org.countermatch.gateway.access.Role;
import org.countermatch.tables.Documents;
import org.countermatch.tables.EfficiencyPlot;
import org.countermatch.tables.Limits;
import org.countermatch.tables.PlanFiles;
import org.countermatch.tables.Source;
import org.countermatch.web.Paging;
import org.countermatch.web.Problem;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.multipart.FileUpload;

/**
 * Plans need no stored data, so they run here, where they cannot hold up a refit: one at a time, on one thread, and for a
 * bounded time.
 */
@Path("/api/v1/plans")
@Blocking
@Allowed(Role.ANALYST)
public class PlanRoutes {
    private static final int MOST_PEOPLE = 50_000;
    private static final int MOST_BYTES = 16 << 20;
    /** Of draws × people × (cases + 200), which is about a minute's work for fixed variables. */
    private static final double MOST_WORK = 1e10;

    private static final Duration LONGEST = Duration.ofMinutes(2);
    private static final String OFFLINE = "; ask for less, or run `countermatch plan`";

    private final Semaphore turn = new Semaphore(1);
    /** Parallel streams stay in the pool that starts them. */
    private final ForkJoinPool thread = new ForkJoinPool(1);

    @POST
    public Response exact(InputStream body, @Context HttpHeaders headers, @QueryParam("withPlot") boolean withPlot)
            throws IOException, InterruptedException {
        ExactPlan plan =
                new ExactPlan(Documents.mapping(Source.of("plan", body.readNBytes(Limits.DOCUMENT_BYTES + 1))));
        return respond(inTurn(plan::answer), headers, withPlot);
    }

    @POST
    @Consumes(MediaType.MULTIPART_FORM_DATA)
    public Response onCohort(
            @RestForm(FileUpload.ALL) List<FileUpload> files,
            @Context HttpHeaders headers,
            @QueryParam("withPlot") boolean withPlot)
            throws InterruptedException {
        Map<String, Source> sources = new HashMap<>();
        for (FileUpload file : files) {
            if (!file.name().equals("plan") && !CohortPlan.TABLES.contains(file.name())) {
                throw new InvalidInputException("unknown file " + Words.quote(file.name()) + "; the files are plan, "
                        + Words.list(CohortPlan.TABLES));
            }
            sources.put(file.name(), Source.of(file.name(), file.uploadedFile()).atMost(MOST_BYTES));
        }
        Source document = sources.remove("plan");
        if (document == null) {
            throw new InvalidInputException("send the plan as the file \"plan\"");
        }
        CohortPlan plan = new CohortPlan(Documents.mapping(document));
        return respond(
                inTurn(() -> simulate(plan, PlanFiles.cohort(plan, sources).people())), headers, withPlot);
    }

    private static PlanAnswer simulate(CohortPlan plan, Collection<Person> people) {
        double cases = (double) people.stream().filter(Person::hasEvent).count();
        if (people.size() > MOST_PEOPLE || (double) plan.draws() * people.size() * (cases + 200) > MOST_WORK) {
            throw new InvalidInputException("the plan is too much work for the gateway" + OFFLINE);
        }
        Instant deadline = Instant.now().plus(LONGEST);
        return plan.answer(people, done -> {
            if (Instant.now().isAfter(deadline)) {
                throw new InvalidInputException("the plan was stopped after " + done + " trials and "
                        + LONGEST.toMinutes() + " minutes" + OFFLINE);
            }
        });
    }

    private PlanAnswer inTurn(Supplier<PlanAnswer> work) throws InterruptedException {
        if (!turn.tryAcquire(2, TimeUnit.SECONDS)) {
            throw Problem.of(
                            Response.Status.TOO_MANY_REQUESTS,
                            "Another plan is being worked out. Try again in a minute.")
                    .toException();
        }
        try {
            return CompletableFuture.supplyAsync(work, thread).get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof InvalidInputException invalid
                    ? invalid
                    : new IllegalStateException(e.getCause());
        } finally {
            turn.release();
        }
    }

    private static Response respond(PlanAnswer answer, HttpHeaders headers, boolean withPlot) {
        if (withPlot) {
            Map<String, Object> page = Map.of(
                    "answer",
                    answer,
                    "rows",
                    answer.rows(),
                    "measuredAs",
                    answer.measuredAs(),
                    "warnings",
                    answer.warnings(),
                    "plot",
                    EfficiencyPlot.of(answer));
            return Response.ok(page, MediaType.APPLICATION_JSON).build();
        }
        return switch (headers.getAcceptableMediaTypes().get(0).getSubtype()) {
            case "csv" -> Paging.csv(0, out -> PlanFiles.writeCsv(out, answer));
            case "svg+xml" ->
                Response.ok(EfficiencyPlot.of(answer).getBytes(UTF_8), "image/svg+xml")
                        .build();
            default -> Response.ok(answer, MediaType.APPLICATION_JSON).build();
        };
    }
}

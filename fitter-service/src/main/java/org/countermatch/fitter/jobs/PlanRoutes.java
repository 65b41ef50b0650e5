package org.countermatch.fitter.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Job;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.plan.CohortPlan;
import org.countermatch.core.plan.DesignNames;
import org.countermatch.core.plan.ExactPlan;
import org.countermatch.core.plan.PlanAnswer;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.intake.PlanFiles;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
import org.countermatch.report.EfficiencyPlot;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.RequestBody;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.multipart.FileUpload;
import org.jspecify.annotations.Nullable;

/** Plans, which need no stored data. */
@Path("/api/v1/plans")
public class PlanRoutes {
    private static final int MOST_PEOPLE = 50_000;
    private static final int LARGEST_TABLE = 16 << 20;
    private static final long MOST_MEMORY = 256 << 20;

    /** Of draws × people × (cases + 200), which is about a minute's work for fixed variables. */
    private static final double MOST_WORK = 1e10;

    private final SideJob plans = new SideJob(
            "plan",
            Math.min(MOST_MEMORY, Runtime.getRuntime().maxMemory() / 6),
            Duration.ofMinutes(2),
            Duration.ofSeconds(2),
            "ask for less, or run `countermatch plan`");

    @POST
    public Response exact(RequestBody body, @Context HttpHeaders headers, @QueryParam("withPlot") boolean withPlot)
            throws InterruptedException {
        ExactPlan plan = new ExactPlan(Documents.mapping(body.source("plan")));
        return respond(plans.run(plan::answer), headers, withPlot);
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
            if (!file.name().matches("plan|study") && !CohortPlan.TABLES.contains(file.name())) {
                throw new InvalidInputException("unknown file " + Words.quote(file.name())
                        + "; the files are plan, study, " + Words.list(CohortPlan.TABLES));
            }
            sources.put(file.name(), Source.of(file.name(), file.uploadedFile()));
        }
        Source document = sources.remove("plan");
        if (document == null) {
            throw new InvalidInputException("send the plan as the file \"plan\"");
        }
        Map<String, @Nullable Object> keys = Documents.mapping(document);
        if (keys.containsKey("population")) {
            return respond(plans.run(new ExactPlan(keys)::answer), headers, withPlot);
        }
        Source study = sources.remove("study");
        if (study != null) {
            keys.put("study", Documents.mapping(study));
        } else if (keys.get("study") instanceof String name) {
            throw new InvalidInputException("the plan names the study file " + Words.quote(name) + "; send that too");
        }
        CohortPlan plan = new CohortPlan(keys);
        return respond(plans.run(() -> simulate(plan, sources)), headers, withPlot);
    }

    private PlanAnswer simulate(CohortPlan plan, Map<String, Source> sources) {
        sources.replaceAll((name, source) -> source.atMost(LARGEST_TABLE));
        Job.need(Footprint.ofTables(
                sources.values().stream().mapToLong(Source::size).sum()));
        Cohort people = PlanFiles.cohort(plan, sources).people();
        double cases = (double) people.cases();
        if (people.size() > MOST_PEOPLE || (double) plan.draws() * people.size() * (cases + 200) > MOST_WORK) {
            throw plans.refusal("is too much work for the service");
        }
        return plan.answer(people, done -> {});
    }

    private static Response respond(PlanAnswer answer, HttpHeaders headers, boolean withPlot) {
        if (withPlot) {
            Map<String, Object> page = Map.of(
                    "answer",
                    answer,
                    "rows",
                    answer.rows(),
                    "names",
                    answer.rows().stream()
                            .map(row -> String.valueOf(row.get("design")))
                            .distinct()
                            .collect(Collectors.toMap(design -> design, DesignNames::inWords)),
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

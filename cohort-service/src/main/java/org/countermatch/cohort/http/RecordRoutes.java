package org.countermatch.cohort.http;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.transaction.Transactional;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.records.Bookmarks;
import org.countermatch.cohort.records.CodingCounts;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.io.json.Documents;
import org.countermatch.service.database.Sql;
import org.countermatch.service.http.RequestBody;
import org.jspecify.annotations.Nullable;

/** What a study's code lists have matched, and where the pulls of its sources stand. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class RecordRoutes {
    private final Ledger ledger;
    private final Sql sql;
    private final Turns turns;

    RecordRoutes(Ledger ledger, Sql sql, Turns turns) {
        this.turns = turns;
        this.ledger = ledger;
        this.sql = sql;
    }

    @GET
    @Transactional
    @Path("codes")
    public Map<String, Map<String, List<MatchedCodes.Count>>> codes(@PathParam("study") String study) {
        return Map.of(
                "codes",
                new CodingCounts(sql, ledger.find(study).study()).matched().byList());
    }

    @GET
    @Transactional
    @Path("sources/{name}")
    public Bookmarks.Bookmark bookmark(@PathParam("study") String study, @PathParam("name") String name) {
        return new Bookmarks(sql, ledger.find(study).id).find(RequestTerms.sourceName(name));
    }

    /** It changes no data, and so makes no revision. */
    @PUT
    @Path("sources/{name}")
    public Bookmarks.Bookmark move(@PathParam("study") String study, @PathParam("name") String name, RequestBody body) {
        Map<String, @Nullable Object> document = Documents.mapping(body.source("source"));
        if (!document.keySet().equals(Set.of("place"))
                || String.valueOf(document.get("place")).indexOf('\0') >= 0) {
            throw new InvalidInputException("source: the body must have the one key \"place\", with text");
        }
        return turns.take(
                study,
                () -> QuarkusTransaction.requiringNew().call(() -> {
                    Bookmarks bookmarks = new Bookmarks(sql, ledger.lock(study).id);
                    bookmarks.move(RequestTerms.sourceName(name), Objects.toString(document.get("place"), null));
                    return bookmarks.find(name);
                }));
    }
}

package org.countermatch.cli.client;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.countermatch.cli.text.Steps;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.study.Study;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.records.SourceTables;
import org.countermatch.io.json.Json;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.RegistrySource;
import org.countermatch.sources.delivery.Request;
import org.countermatch.sources.delivery.SourceException;
import org.jspecify.annotations.Nullable;

/**
 * One pull. All of it is judged before any is stored. Records go before people, so that nobody is sampled without theirs; then the horizon
 * moves, and last the bookmark. Each step can be repeated, so a pull that is cut off is simply run again.
 *
 * @param name what the study knows the source by
 */
record Pull(StudyClient client, String name, SlipPrompt confirmation, PrintWriter out, PrintWriter err) {
    static final String LEAVE = "none";

    /**
     * What the study keeps for the next pull.
     *
     * @param digests by table, of the whole ones that were last stored
     * @param whole when the last whole pull ended
     * @param job what the source's server is still working on
     */
    private record Bookmark(
            @Nullable String place,
            boolean people,
            Map<String, String> digests,
            @Nullable String whole,
            @Nullable String job) {
        /** A server's list of deletions cannot be trusted to be complete, so changes alone are taken only for so long. */
        boolean isStale(Duration longest) {
            return place != null
                    && (whole == null || !Instant.parse(whole).plus(longest).isAfter(Instant.now()));
        }
    }

    /** The bookmark as the study stores it, and the code lists whose records have to be sent again. */
    private record Stored(@Nullable String place, List<String> awaited) {}

    /** @param fullAfter how long after a whole pull the next is whole too; null for at once */
    void run(
            RegistrySource source,
            String shown,
            @Nullable Duration fullAfter,
            boolean recordsOnly,
            @Nullable String completeThrough)
            throws IOException, InterruptedException {
        Study study = Json.read(client.status().study().toString(), Study.class);
        if (!recordsOnly) {
            SourceTables.reading(study);
        }
        Stored stored = client.get("/sources/" + name, Stored.class);
        Bookmark kept = stored.place() == null ? null : Json.read(stored.place(), Bookmark.class);
        Bookmark last = kept == null
                        || fullAfter == null
                        || kept.isStale(fullAfter)
                        || !stored.awaited().isEmpty()
                        || (!kept.people() && !recordsOnly)
                ? new Bookmark(
                        null,
                        !recordsOnly,
                        Map.of(),
                        kept == null ? null : kept.whole(),
                        kept == null ? null : kept.job())
                : kept;
        try (Delivery delivery = source.deliver(new Request(
                shown,
                recordsOnly ? Request.Scope.RECORDS : Request.Scope.EVERYTHING,
                study.codes(),
                last.place(),
                new Steps(err),
                unfinished(last)))) {
            delivery.summary().ifPresent(err::println);
            SummaryText.warn(delivery.warnings(), err);
            if (delivery.whole()
                    && (recordsOnly
                            ? delivery.codes().isEmpty() && kept != null
                            : delivery.subjects().rows() == 0)) {
                throw new SourceException(
                        shown + " is empty, so nothing was sent. It may be in the middle of a reload");
            }
            Map<String, Delivery.Part> tables = new LinkedHashMap<>(Map.of(RecordsReader.TABLE, delivery.records()));
            if (!recordsOnly) {
                delivery.checkStart(study);
                tables.put("subjects", delivery.subjects());
            }
            Map<String, String> digests = new HashMap<>();
            if (delivery.whole()) {
                tables.forEach((table, part) -> digests.put(table, part.digest()));
            } else {
                tables.put("retractions", delivery.retractions());
            }
            tables.entrySet()
                    .removeIf(table -> delivery.whole()
                            ? table.getValue().digest().equals(last.digests().get(table.getKey()))
                            : table.getValue().rows() == 0);
            if (tables.isEmpty()) {
                out.println("Nothing is new in " + shown + ".");
            } else {
                // From here on the study may no longer hold what the digests stand for.
                client.moveBookmark(
                        name, Json.write(new Bookmark(last.place(), last.people(), Map.of(), last.whole(), null)));
                store(study, tables, delivery.whole());
            }
            if (completeThrough == null ? !recordsOnly : !completeThrough.equals(LEAVE)) {
                advance(completeThrough == null ? delivery.completeThrough() : LocalDate.parse(completeThrough));
            }
            client.moveBookmark(
                    name,
                    Json.write(new Bookmark(
                            delivery.place(),
                            !recordsOnly,
                            digests,
                            delivery.whole() ? Instant.now().toString() : last.whole(),
                            null)));
        }
    }

    private Request.Unfinished unfinished(Bookmark last) {
        return new Request.Unfinished() {
            @Override
            public @Nullable String job() {
                return last.job();
            }

            @Override
            public void note(@Nullable String job) throws IOException, InterruptedException {
                client.moveBookmark(
                        name, Json.write(new Bookmark(last.place(), last.people(), last.digests(), last.whole(), job)));
            }
        };
    }

    /** The first table is judged as it is stored, and the others by a dry run before that. */
    private void store(Study study, Map<String, Delivery.Part> tables, boolean whole)
            throws IOException, InterruptedException {
        Map<String, SlipPrompt.Write> writes = new LinkedHashMap<>();
        tables.forEach((table, part) -> writes.put(
                table,
                terms -> upload(
                        table,
                        part,
                        terms + "&source=" + name + "&whole=" + whole
                                + (table.equals(RecordsReader.TABLE)
                                        ? "&codes=" + SourceTables.fingerprint(study)
                                        : ""))));
        Set<String> confirmed = new HashSet<>();
        for (Map.Entry<String, SlipPrompt.Write> write :
                writes.entrySet().stream().skip(1).toList()) {
            if (confirmation.settles(write.getValue().send("dryRun=true"), study.guards(), err)) {
                confirmed.add(write.getKey());
            }
        }
        for (Map.Entry<String, SlipPrompt.Write> write : writes.entrySet()) {
            WriteAnswer receipt = confirmed.contains(write.getKey())
                    ? write.getValue().send("confirm=true")
                    : confirmation.send(write.getValue(), err);
            out.println(write.getKey() + ": " + receipt.text());
            SummaryText.warn(receipt.warnings(), err);
        }
    }

    private WriteAnswer upload(String table, Delivery.Part part, String query)
            throws IOException, InterruptedException {
        try {
            return client.upload(
                    table, Gateway.upload(part.content().open(), part.content().size(), err), query);
        } catch (InvalidInputException e) {
            throw new InvalidInputException(
                    e.errors().stream()
                            .map(each -> new InputError(part.name(), each.row(), each.column(), each.message()))
                            .toList(),
                    e.count());
        }
    }

    /** Never backwards, which would withdraw sets. */
    private void advance(@Nullable LocalDate day) throws IOException, InterruptedException {
        Moment current = Moment.parse(Objects.toString(client.status().completeThrough(), ""));
        if (day == null) {
            err.println(
                    "warning: the source does not tell how far it is complete, so complete-through was left as it is. Give --complete-through.");
        } else if (current == null || current.toDate().isBefore(day)) {
            out.println("Complete through " + day + ". The study is at revision "
                    + confirmation
                            .send(terms -> client.completeThrough(day.toString(), terms), err)
                            .revision() + ".");
        } else if (current.toDate().isAfter(day)) {
            err.println("warning: the source reaches only " + day + ", but the study stays complete through " + current
                    + ".");
        }
    }
}

package org.countermatch.cohort;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.countermatch.cohort.records.Bookmarks;
import org.countermatch.cohort.records.CodingCounts;
import org.countermatch.cohort.records.RecordUpload;
import org.countermatch.cohort.records.StoredRecords;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.study.FileFormat;
import org.countermatch.core.study.Study;
import org.countermatch.messaging.Sql;
import org.countermatch.tables.Json;
import org.countermatch.tables.Reading;
import org.countermatch.tables.Source;
import org.countermatch.tables.records.RecordsReader;
import org.countermatch.tables.records.SeenCoding;
import org.countermatch.tables.records.SourceTables;
import org.countermatch.web.Problem;
import org.jspecify.annotations.Nullable;

/** The writes that touch a study's records. Each works out anew the people whose records or rules it changes. The study's row has to be locked. */
@ApplicationScoped
class RecordWrites {
    private final Sql sql;

    RecordWrites(Sql sql) {
        this.sql = sql;
    }

    /** What an upload of records did, beyond what it did to people. */
    record Outcome(Reading reading, Receipt.Records counts) {}

    /** It may change the row's definition, where that says which records are awaited. */
    Outcome upload(StudyRow row, Source source, Sending sending, Upload upload) {
        Study study = row.study();
        if (sending.codes() != null && !sending.codes().equals(SourceTables.fingerprint(study))) {
            throw Problem.of(
                            Response.Status.CONFLICT,
                            "The study's code lists have changed since these records were fetched. Pull again.")
                    .toException();
        }
        if (Boolean.FALSE.equals(row.dates)) {
            throw source.error(null, "has dates, but the study's other times are numbers");
        }
        RecordUpload staged = new RecordUpload(sql, row.id, row.revision + 1, upload::skips);
        RecordsReader reader = new RecordsReader(study, staged);
        Reading reading =
                reader.read(source, sending.source() == null ? study.format() : FileFormat.DETECTED, rows -> {});
        RecordUpload.Applied applied = staged.apply(sending.version(), sending.source(), sending.whole());
        StoredRecords stored = new StoredRecords(sql, study);
        upload.amend(applied.people(), stored::reports);
        upload.finish();

        CodingCounts counts = new CodingCounts(sql, study);
        Bookmarks bookmarks = new Bookmarks(sql, row.id);
        counts.add(reader.codings());
        if (sending.source() != null && sending.codes() != null) {
            bookmarks.pulled(sending.source(), sending.whole());
        }
        if (sending.resent()) {
            counts.awaitNothing();
            bookmarks.awaitNothing();
        }
        Study next = study.awaitedCodes().isEmpty() ? study : awaiting(study);
        row.definition = Json.write(next);
        noteWarnings(row, next);

        long dropped = reader.codings().stream()
                .filter(each -> each.lists().isEmpty())
                .mapToLong(SeenCoding::rows)
                .sum();
        long kept = reader.codings().stream().mapToLong(SeenCoding::rows).sum() - dropped;
        // A source deletes by key whatever might have been kept.
        List<String> warnings = Stream.of(
                        reading.warnings(),
                        RecordsReader.warnings(
                                applied.repeats(), sending.source() == null ? applied.idleDeletions() : 0),
                        stored.warnings(),
                        row.codeWarnings())
                .flatMap(List::stream)
                .toList();
        return new Outcome(
                new Reading(reading.rows(), reading.ignoredColumns(), warnings),
                new Receipt.Records(kept, dropped, applied.changed()));
    }

    /** The study to store in place of another. Records that no list matches any longer are dropped. */
    Study redefine(StudyRow row, Study stored, Study next) {
        if (next.find("codes").equals(stored.find("codes"))
                && !next.codes().isEmpty()
                && stored.awaitedCodes().isEmpty()
                && row.codeWarnings != null) {
            return next;
        }
        new StoredRecords(sql, next).dropUnmatched(row.revision + 1);
        new Bookmarks(sql, row.id).await(next.codes().widerThan(stored.codes()));
        Study result = awaiting(next);
        noteWarnings(row, result);
        return result;
    }

    /** Takes back what a revision did to the records. Null if a later one has changed some of them. */
    Receipt.@Nullable Records undo(StudyRow row, long number, Upload upload) {
        Study study = row.study();
        RecordUpload staged = new RecordUpload(sql, row.id, row.revision + 1, id -> false);
        if (staged.stageUndoing(number) > 0) {
            return null;
        }
        RecordUpload.Applied applied = staged.apply(null, null, false);
        upload.amend(applied.people(), new StoredRecords(sql, study)::reports);
        noteWarnings(row, study);
        return new Receipt.Records(0, 0, applied.changed());
    }

    StoredRecords stored(Study study) {
        return new StoredRecords(sql, study);
    }

    /** Returns those who had any record. */
    List<String> erase(StudyRow row, List<String> ids) {
        Study study = row.study();
        List<String> any = new StoredRecords(sql, study).erase(ids.toArray(String[]::new));
        noteWarnings(row, study);
        return any;
    }

    void eraseAll(StudyRow row) {
        new StoredRecords(sql, row.study()).eraseAll();
    }

    private Study awaiting(Study study) {
        Set<String> lists = new TreeSet<>(new Bookmarks(sql, study.id()).awaited());
        new CodingCounts(sql, study)
                .awaited()
                .keySet()
                .forEach(coding -> lists.addAll(study.codes().matching(coding)));
        lists.retainAll(study.codes().names());
        return lists.isEmpty()
                ? study.without(Study.AWAITED_CODES)
                : study.with(List.copyOf(lists), Study.AWAITED_CODES);
    }

    private void noteWarnings(StudyRow row, Study study) {
        CodingCounts counts = new CodingCounts(sql, study);
        List<String> warnings = new ArrayList<>(counts.matched().warnings());
        if (!study.awaitedCodes().isEmpty()) {
            List<String> dropped = MatchedCodes.commonestFirst(counts.awaited()).stream()
                    .map(each -> each.code() + " (" + each.records() + ")")
                    .toList();
            if (!dropped.isEmpty()) {
                warnings.add("Send the records with these codes again: " + Words.list(dropped)
                        + ". If they come in several uploads, or are fewer now, mark the last as resent.");
            }
            if (new Bookmarks(sql, row.id).awaited().stream().anyMatch(study.awaitedCodes()::contains)) {
                warnings.add("Pull the study's sources again, which fetches the records of the wider lists.");
            }
        }
        row.codeWarnings = Json.write(warnings);
    }
}

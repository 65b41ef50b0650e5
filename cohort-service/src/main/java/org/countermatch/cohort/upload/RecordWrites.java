package org.countermatch.cohort.upload;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.countermatch.cohort.records.Bookmarks;
import org.countermatch.cohort.records.CodingCounts;
import org.countermatch.cohort.records.MendedRules;
import org.countermatch.cohort.records.RecordUpload;
import org.countermatch.cohort.records.StoredDoubts;
import org.countermatch.cohort.records.StoredRecords;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.slips.MassRemoval;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.RefusalException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.study.Study;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.records.SeenCoding;
import org.countermatch.intake.records.SourceTables;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Source;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/** The writes that touch a study's records. Each works out anew the people whose records or rules it changes. The study's row has to be locked. */
@ApplicationScoped
public class RecordWrites {
    private final Sql sql;

    RecordWrites(Sql sql) {
        this.sql = sql;
    }

    /** What an upload of records did, beyond what it did to people. */
    public record Outcome(Reading reading, Receipt.Records counts, List<Alarm> alarms) {}

    /** It may change the row's definition, where that says which records are awaited. */
    public Outcome upload(StudyRow row, Source source, SendingTerms sending, Upload upload) {
        Study study = row.study();
        if (sending.codes() != null && !sending.codes().equals(SourceTables.fingerprint(study))) {
            throw new RefusalException(
                    RefusalException.Reason.CONFLICT,
                    "The study's code lists have changed since these records were fetched. Pull again.");
        }
        if (Boolean.FALSE.equals(row.dates)) {
            throw source.error(null, "has dates, but the study's other times are numbers");
        }
        RecordUpload staged = new RecordUpload(sql, row.id, row.revision + 1, upload::skips);
        RecordsReader reader = new RecordsReader(study, staged);
        Reading reading = reader.read(
                source, sending.source() == null ? RecordsReader.Origin.USER : RecordsReader.Origin.SOURCE, rows -> {});
        CodingCounts counts = new CodingCounts(sql, study);
        Map<String, Long> before = sending.source() == null ? Map.of() : counts.totals();
        RecordUpload.Applied applied = staged.apply(sending.version(), sending.source(), sending.whole());
        StoredRecords stored = new StoredRecords(sql, study);
        upload.amend(applied.people(), stored::reports);
        upload.finish();
        Study judged = refuseNewDoubts(study, source);

        Bookmarks bookmarks = new Bookmarks(sql, row.id);
        counts.add(reader.codings());
        if (sending.source() != null && sending.codes() != null) {
            bookmarks.pulled(sending.source(), sending.whole());
        }
        if (sending.resent()) {
            counts.awaitNothing();
            bookmarks.awaitNothing();
        }
        Study next = study.awaitedCodes().isEmpty()
                ? judged
                : sending.resent() ? judged.without(Study.AWAITED_CODES) : awaiting(judged);
        row.definition = Json.write(next);
        noteWarnings(row, next);

        long dropped = reader.codings().stream()
                .filter(each -> !each.kept())
                .mapToLong(SeenCoding::rows)
                .sum();
        long kept = reader.codings().stream().mapToLong(SeenCoding::rows).sum() - dropped;
        // A source deletes by key whatever might have been kept.
        List<String> warnings = Stream.of(
                        reading.warnings(),
                        RecordsReader.warnings(
                                applied.repeats(), sending.source() == null ? applied.idleDeletions() : 0),
                        stored.warnings(),
                        sending.source() != null
                                ? List.<String>of()
                                : study.codes()
                                        .nearMisses(Stream.concat(
                                                        reader.codings().stream()
                                                                .map(SeenCoding::coding),
                                                        counts.kept().keySet().stream())
                                                .toList()),
                        row.codeWarnings())
                .flatMap(List::stream)
                .toList();
        return new Outcome(
                new Reading(reading.rows(), reading.ignoredColumns(), warnings),
                new Receipt.Records(kept, dropped, applied.changed()),
                removals(before, counts));
    }

    private Study refuseNewDoubts(Study study, Source source) {
        Study judged = new StoredDoubts(sql, study).notedAfterUpload();
        List<InputError> errors = judged.doubts().entrySet().stream()
                .filter(doubt -> !study.doubts().containsKey(doubt.getKey()))
                .map(Map.Entry::getValue)
                .distinct()
                .map(doubt -> new InputError(source.name(), null, null, doubt))
                .toList();
        if (!errors.isEmpty()) {
            throw new InvalidInputException(errors, errors.size());
        }
        return judged;
    }

    private static List<Alarm> removals(Map<String, Long> before, CodingCounts counts) {
        Map<String, Long> after = before.isEmpty() ? before : counts.totals();
        return before.entrySet().stream()
                .flatMap(list -> MassRemoval.of(
                        list.getValue() - after.getOrDefault(list.getKey(), 0L),
                        list.getValue(),
                        "records of " + list.getKey()))
                .toList();
    }

    /** Notes in the row's definition what is in doubt in all of its records. */
    public void noteDoubts(StudyRow row) {
        row.definition = Json.write(new StoredDoubts(sql, row.study()).noted());
    }

    /** For a study that an earlier release stored. Returns what its status is to say. */
    public List<String> upgrade(StudyRow row) {
        Study study = row.study();
        List<String> notes = new MendedRules(sql, study).apply(row.revision + 1);
        if (!study.codes().isEmpty()) {
            Study awaiting = awaiting(study);
            row.definition = Json.write(awaiting);
            noteWarnings(row, awaiting);
        }
        return notes;
    }

    /** The study to store in place of another. Records that no list matches any longer are dropped. */
    public Study redefine(StudyRow row, Study stored, Study next) {
        if (next.document().agreesOn("codes", stored.document())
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
    public Receipt.@Nullable Records undo(StudyRow row, long number, Upload upload) {
        Study study = row.study();
        RecordUpload staged = new RecordUpload(sql, row.id, row.revision + 1, id -> false);
        if (staged.stageUndoing(number) > 0) {
            return null;
        }
        RecordUpload.Applied applied = staged.apply(null, null, false);
        upload.amend(applied.people(), new StoredRecords(sql, study)::reports);
        noteWarnings(row, study);
        row.definition = Json.write(new StoredDoubts(sql, study).notedAfterUpload());
        return new Receipt.Records(0, 0, applied.changed());
    }

    public StoredRecords stored(Study study) {
        return new StoredRecords(sql, study);
    }

    /** Returns those who had any record. */
    public List<String> erase(StudyRow row, List<String> ids) {
        Study study = row.study();
        List<String> any = new StoredRecords(sql, study).erase(ids.toArray(String[]::new));
        noteWarnings(row, study);
        if (!StoredDoubts.ofRecords(study).isEmpty()) {
            noteDoubts(row);
        }
        return any;
    }

    public void eraseAll(StudyRow row) {
        new StoredRecords(sql, row.study()).eraseAll();
    }

    private Study awaiting(Study study) {
        Set<String> lists = new TreeSet<>(new Bookmarks(sql, study.id()).awaited());
        CodingCounts counts = new CodingCounts(sql, study);
        counts.awaited().keySet().forEach(coding -> lists.addAll(study.codes().havingCodeOf(coding)));
        lists.addAll(counts.lacking().keySet());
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
            counts.lacking()
                    .forEach((list, column) -> warnings.add("Send the records of " + list
                            + " again, since they were stored without the column " + column + "."));
            if (new Bookmarks(sql, row.id).awaited().stream().anyMatch(study.awaitedCodes()::contains)) {
                warnings.add("Pull the study's sources again, which fetches those records.");
            }
        }
        row.codeWarnings = Json.write(warnings);
    }
}

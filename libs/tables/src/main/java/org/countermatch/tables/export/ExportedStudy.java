package org.countermatch.tables.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.util.Locale;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.study.Study;
import org.countermatch.tables.Documents;
import org.countermatch.tables.Extract;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Source;
import org.countermatch.tables.Spool;
import org.countermatch.tables.records.RecordsReader;

/** A revision as {@link StudyExport} wrote it, with its people in memory. */
public record ExportedStudy(Study study, Extract extract, Horizon horizon) {
    /** The bytes of an export's tables once they are unpacked. */
    public static long size(Source export) {
        try (ZipInputStream zip = new ZipInputStream(export.open())) {
            long size = 0;
            while (zip.getNextEntry() != null) {
                size += zip.transferTo(OutputStream.nullOutputStream());
            }
            return size;
        } catch (IOException e) {
            throw export.unreadable(e);
        }
    }

    public static ExportedStudy read(Source export) {
        try (ZipInputStream zip = new ZipInputStream(export.open());
                Spool unpacked = new Spool()) {
            return read(zip, unpacked);
        } catch (IOException e) {
            throw export.unreadable(e);
        }
    }

    /** The tables are in the order that they are needed in. */
    private static ExportedStudy read(ZipInputStream zip, Spool unpacked) throws IOException {
        Extract extract = new Extract();
        Study study = null;
        for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
            zip.transferTo(unpacked.rewrite());
            Source source = Source.opening(entry.getName(), unpacked::open).exported();
            String table = entry.getName().replace(".csv", "");
            if (study == null) {
                study = Documents.study(source, "study");
            } else if (table.equals(RecordsReader.TABLE) && hasRows(source)) {
                extract.addRecords(study, source, RecordsReader.Origin.USER, rows -> {});
            } else if (table.equals("subjects") || hasRows(source)) {
                extract.add(Intake.valueOf(table.toUpperCase(Locale.ROOT)), study, source);
            }
        }
        Horizon horizon = extract.completeThrough(
                requireNonNull(requireNonNull(study).export()).completeThrough());
        extract.applyRecords(study, horizon);
        return new ExportedStudy(study, extract, horizon);
    }

    /** An export has every table that its study can have. One that is empty is no slip, and is passed over without a warning. */
    public static boolean hasRows(Source table) {
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(table.open(), UTF_8))) {
            return lines.lines().limit(2).count() == 2;
        } catch (IOException e) {
            throw table.unreadable(e);
        }
    }
}

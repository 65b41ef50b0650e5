package org.countermatch.intake.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Job;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.formats.SourceContent;
import org.countermatch.intake.Extract;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.io.Source;

/** Reads a revision as {@link StudyExport} wrote it. */
public final class ExportArchive implements AutoCloseable {
    /** How many times less memory a byte of a panel's table takes than one of people. */
    private static final int PANEL_THRIFT = 7;

    private final Source source;
    private final ZipFile zip;
    private final Study study;

    public ExportArchive(Source source) {
        this.source = source;
        try {
            zip = ZipFile.builder()
                    .setSeekableByteChannel(new SourceContent(source).channel())
                    .get();
        } catch (IOException e) {
            throw notAnExport();
        }
        study = StudyFiles.read(entry(StudyExport.STUDY).orElseThrow(this::notAnExport), "study");
    }

    public Study study() {
        return study;
    }

    /** The bytes of its tables once they are unpacked, with those of panels at the share that they cost. */
    public long size() {
        return Collections.list(zip.getEntries()).stream()
                .mapToLong(entry ->
                        entry.getName().startsWith("panels/") ? entry.getSize() / PANEL_THRIFT : entry.getSize())
                .sum();
    }

    public Source subjects() {
        return entry(Intake.SUBJECTS.table() + ".csv").orElseThrow(this::notAnExport);
    }

    /** An export has every table that its study can have. One that is empty is no slip, and counts as absent. */
    public Optional<Source> table(String name) {
        return entry(name + ".csv").filter(ExportArchive::hasRows);
    }

    /** All of its tables. The records have yet to be applied. */
    public Extract read() {
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study, subjects());
        table(RecordsReader.TABLE)
                .ifPresent(records -> extract.addRecords(study, records, RecordsReader.Origin.USER, rows -> {}));
        for (Intake intake : List.of(Intake.HISTORY, Intake.EXPOSURES, Intake.MEASUREMENTS, Intake.UNMEASURABLE)) {
            table(intake.table()).ifPresent(table -> extract.add(intake, study, table));
        }
        table(AdoptedSets.TABLE).ifPresent(table -> extract.addSets(study, table));
        for (Panel panel : Panel.among(study.variables())) {
            table(panel.table())
                    .ifPresent(table -> extract.addPanel(study, panel, table, List.of(), values -> Job.check()));
        }
        return extract;
    }

    @Override
    public void close() {
        ZipFile.closeQuietly(zip);
    }

    private Optional<Source> entry(String name) {
        return Optional.ofNullable(zip.getEntry(name))
                .map(entry ->
                        Source.opening(name, () -> zip.getInputStream(entry)).exported());
    }

    private InvalidInputException notAnExport() {
        return new InvalidInputException(source.name() + " is not an export; give the study file, and then the cohort");
    }

    private static boolean hasRows(Source table) {
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(table.open(), UTF_8))) {
            return lines.lines().limit(2).count() == 2;
        } catch (IOException e) {
            throw table.unreadable(e);
        }
    }
}

package org.countermatch.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;

/** The tables that tell about people. The command line and the services read them all through here. */
public enum Intake {
    SUBJECTS,
    MEASUREMENTS,
    HISTORY,
    EXPOSURES,
    UNMEASURABLE,
    RETRACTIONS;

    /** The table's name in routes, in the feed and in messages. */
    public String table() {
        return Words.camelCase(this);
    }

    public static Optional<Intake> named(String table) {
        return Stream.of(values()).filter(each -> each.table().equals(table)).findFirst();
    }

    /**
     * Reads a table as the services do, which take a measured variable only as a measurement.
     *
     * @throws InvalidInputException with all of the file's errors
     */
    public Reports read(Study study, Source source) {
        return read(study, source, reports -> reports);
    }

    /**
     * Reads a table, and has the caller check its good rows against what is already stored. The caller's errors join the
     * file's own, so that one list has them all.
     */
    public <T> T read(Study study, Source source, Function<Reports, T> check) {
        return read(
                source,
                study,
                check,
                switch (this) {
                    case SUBJECTS -> new SubjectsReader(study, false);
                    case MEASUREMENTS -> new MeasurementsReader(study);
                    case HISTORY -> new HistoryReader(study);
                    case EXPOSURES -> new ExposuresReader(study);
                    case UNMEASURABLE -> new UnmeasurableReader(study);
                    case RETRACTIONS -> new RetractionsReader(study);
                });
    }

    /** Reads a subjects table as the command line does, where a measured variable may simply be a column. */
    public static Reports readCohort(Study study, Source source) {
        return read(source, study, reports -> reports, new SubjectsReader(study, true));
    }

    private static <T> T read(Source source, Study study, Function<Reports, T> check, PersonReader reader) {
        Table table = new Table(source, study.format(), reader.wanted());
        List<Reports.Report> reports = new ArrayList<>();
        reader.read(table, (row, amendment) -> reports.add(new Reports.Report(row, amendment)));
        T checked;
        try {
            checked = check.apply(
                    new Reports(source.name(), table.rows(), reports, table.ignoredColumns(), table.warnings()));
        } catch (InvalidInputException e) {
            table.add(e);
            throw table.failure();
        }
        table.check();
        return checked;
    }
}

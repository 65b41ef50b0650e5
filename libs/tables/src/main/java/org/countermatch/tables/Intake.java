package org.countermatch.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
        List<Report> reports = new ArrayList<>();
        return new Reports(read(study, source, reports::addAll), reports);
    }

    /** The same, person by person. */
    public Reading read(Study study, Source source, Recipient recipient) {
        return read(
                source,
                study,
                recipient,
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
    public static Reading readCohort(Study study, Source source, Recipient recipient) {
        return read(source, study, recipient, new SubjectsReader(study, true));
    }

    private static Reading read(Source source, Study study, Recipient recipient, PersonReader reader) {
        Table table = new Table(source, study.format(), reader.wanted());
        PersonReader.Sink sink = new PersonReader.Sink(source.name(), recipient);
        reader.read(table, sink);
        table.warnOfLevels(study);
        try {
            sink.finish();
        } catch (InvalidInputException e) {
            table.add(e);
        }
        table.check();
        return new Reading(table.rows(), table.ignoredColumns(), table.warnings());
    }
}

package org.countermatch.intake.people;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.table.Reading;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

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
    public TableAmendments read(Study study, Source source) {
        List<SourcedAmendment> reports = new ArrayList<>();
        Reading reading = readBatches(
                study,
                source,
                Map.of(),
                batch -> IntStream.range(0, batch.size())
                        .filter(batch::saysAnything)
                        .forEach(row -> reports.addAll(SourcedAmendment.of(source.name(), batch, row))));
        return new TableAmendments(reading, reports);
    }

    /** Hands a table on in columns. Other spellings of {@code storedLevels}, which the study's people have already by variable, are read as those. */
    public Reading readBatches(
            Study study, Source source, Map<String, Set<String>> storedLevels, BatchRecipient recipient) {
        return read(study, source, false, storedLevels, null, recipient);
    }

    /** The table that a variable's data comes in, unless that is the subjects, the measurements or the records. */
    public static Optional<Intake> ofSeries(Variable variable) {
        return switch (variable.source()) {
            case COLUMN, RECORDS, PANEL, COMPUTED -> Optional.empty();
            case HISTORY -> Optional.of(HISTORY);
            case EXPOSURES -> Optional.of(EXPOSURES);
        };
    }

    /** The name of the table that a variable's data comes in, unless that is the subjects or the measurements. */
    public static Optional<String> tableOf(Variable variable) {
        return variable.source() == Variable.Source.RECORDS
                ? Optional.of(RecordsReader.TABLE)
                : ofSeries(variable).map(Intake::table);
    }

    /** Every table that a study takes. Coded records add to a person's data, so they have a {@link RecordsReader} of their own. */
    public static List<String> tables() {
        return Stream.concat(Stream.of(values()).map(Intake::table), Stream.of(RecordsReader.TABLE))
                .toList();
    }

    /**
     * Reads a table with every choice open.
     *
     * @param offline whether a measured variable may be a column of the subjects
     * @param into an empty cohort, which is then the one batch
     */
    public Reading read(
            Study study,
            Source source,
            boolean offline,
            Map<String, Set<String>> storedLevels,
            @Nullable Cohort into,
            BatchRecipient recipient) {
        PersonReader reader = switch (this) {
            case SUBJECTS -> new SubjectsReader(study, offline);
            case MEASUREMENTS -> new MeasurementsReader(study);
            case HISTORY -> new HistoryReader(study);
            case EXPOSURES -> new ExposuresReader(study);
            case UNMEASURABLE -> new UnmeasurableReader(study);
            case RETRACTIONS -> new RetractionsReader(study);
        };
        Table table = new Table(source, study, reader.wanted());
        table.variables.knowLevels(storedLevels);
        BatchWriter out = new BatchWriter(recipient, this == RETRACTIONS, into);
        reader.read(table, out);
        table.variables.warnOfLevels(study);
        table.collecting(out::finish);
        table.check();
        return new Reading(table.rows(), table.ignoredColumns(), table.warnings(), reader.leftOut);
    }
}

package org.countermatch.intake;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.lab.Batching;
import org.countermatch.core.lab.Donor;
import org.countermatch.core.lab.Specimen;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.core.study.table.Plates;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Reading;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.countermatch.io.csv.CsvOutput;
import org.jspecify.annotations.Nullable;

/** The tables of blind batches. */
public final class BatchTables {
    private BatchTables() {}

    /** Where a specimen is. */
    public record Place(int batch, int position, Specimen specimen) {}

    /** Null for a key with no places. */
    public static @Nullable Plates plates(List<Place> key) {
        List<String> ids = key.stream()
                .map(Place::specimen)
                .filter(specimen -> !specimen.duplicate())
                .map(Specimen::id)
                .toList();
        // Someone who was erased has no id left.
        long bridges = ids.stream().filter(id -> !id.isEmpty()).count()
                - ids.stream().filter(id -> !id.isEmpty()).distinct().count();
        return key.isEmpty()
                ? null
                : new Plates(
                        (int) key.stream().mapToInt(Place::batch).distinct().count(),
                        ids.size() - (int) bridges,
                        key.size() - ids.size(),
                        (int) bridges);
    }

    /** The members of each set of a sets table. */
    public static List<List<Donor>> sets(Source source) {
        Table table = new Table(source, FileFormat.DETECTED, List.of("set", "id", "case"));
        Column set = table.required("set", Column.Kind.TEXT);
        Column id = table.required("id", Column.Kind.TEXT);
        Column isCase = table.required("case", Column.Kind.TEXT);
        Map<String, List<Donor>> sets = new LinkedHashMap<>();
        table.forEach(row -> sets.computeIfAbsent(String.valueOf(row.requiredText(set)), absent -> new ArrayList<>())
                .add(new Donor(String.valueOf(row.requiredText(id)), row.numberOrNaN(isCase) == 1)));
        table.check();
        return List.copyOf(sets.values());
    }

    /** With the key, it is the biobank's list, which has the ids; without, the assay lab's. */
    public static void write(Writer out, List<Place> places, boolean key) throws IOException {
        CsvOutput.writeCells(
                out,
                List.of("batch", "position", "code", "id", "duplicate").subList(0, key ? 5 : 3),
                row -> places.forEach(place -> row.accept(List.of(
                        place.batch(),
                        place.position(),
                        place.specimen().code(),
                        place.specimen().id(),
                        place.specimen().duplicate() ? 1 : 0))));
    }

    public static List<Place> readKey(Source source) {
        List<String> names = List.of("batch", "position", "duplicate", "code", "id");
        Table table = new Table(source, FileFormat.DETECTED, names);
        List<Column> columns = names.stream()
                .map(name -> table.required(name, Column.Kind.TEXT))
                .toList();
        List<Place> places = new ArrayList<>();
        table.forEach(row -> {
            columns.forEach(column -> row.require(column, ""));
            places.add(new Place(
                    (int) row.numberOrNaN(columns.get(0)),
                    (int) row.numberOrNaN(columns.get(1)),
                    new Specimen(
                            String.valueOf(row.text(columns.get(3))),
                            String.valueOf(row.text(columns.get(4))),
                            row.numberOrNaN(columns.get(2)) == 1)));
        });
        table.check();
        return places;
    }

    /** Reads measurements that go by code. Each report's id is a code, in upper case. */
    public static TableAmendments results(Study study, Source source) {
        TableAmendments read = byCode(Intake.MEASUREMENTS, study, source);
        long answered = read.reports().stream()
                .mapToLong(SourcedAmendment::row)
                .distinct()
                .count();
        if (answered == 0) {
            throw source.error(
                    null,
                    "has no value in any row. An empty cell changes nothing; to take results back, withdraw their codes");
        }
        List<String> warnings = new ArrayList<>(read.reading().warnings());
        if (answered < read.reading().rows()) {
            warnings.add(Words.count(
                            read.reading().rows() - answered,
                            "row has no value, and was",
                            "rows have no value, and were")
                    + " passed over. To take a result back, withdraw its code.");
        }
        return new TableAmendments(
                new Reading(answered, read.reading().ignoredColumns(), warnings),
                read.reports().stream()
                        .map(report -> forId(report, code(report)))
                        .toList());
    }

    /** Reads the column "code" of any table. Each report's id is a code, in upper case. */
    public static TableAmendments codes(Study study, Source source) {
        TableAmendments read = byCode(Intake.RETRACTIONS, study, source);
        return new TableAmendments(
                read.reading(),
                read.reports().stream()
                        .map(report -> new SourcedAmendment(
                                report.source(), report.row(), new Amendment.Retraction(code(report))))
                        .toList());
    }

    private static String code(SourcedAmendment report) {
        return report.amendment().id().toUpperCase(Locale.ROOT);
    }

    private static TableAmendments byCode(Intake intake, Study study, Source source) {
        Table table = new Table(source, study.format(), List.of("code"));
        if (table.has("id")) {
            throw source.error(
                    null,
                    "has a column \"id\", but results go by their \"code\" alone; send a table of ids as measurements");
        }
        table.required("code", Column.Kind.TEXT);
        table.check();
        return intake.read(study.with("code", "columns", "id"), source);
    }

    /** A report of a measurement, under another id. */
    public static SourcedAmendment forId(SourcedAmendment report, String id) {
        Amendment.Measurement measurement = (Amendment.Measurement) report.amendment();
        return new SourcedAmendment(
                report.source(),
                report.row(),
                new Amendment.Measurement(id, measurement.variable(), measurement.value()));
    }

    /** By number, the coefficient of variation between specimens and their duplicates on the same plate. */
    public static Map<String, Variation> variation(
            Study study, Collection<Place> places, Function<String, Map<String, Object>> resultsOfCode) {
        List<List<Place>> twins = places.stream()
                .collect(Collectors.groupingBy(
                        place -> List.of(place.batch(), place.specimen().id()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .filter(own -> own.size() == 2)
                .toList();
        Map<String, Variation> all = new TreeMap<>();
        for (String variable : study.variables().values().stream()
                .filter(each -> !each.readsPanel())
                .map(Variable::name)
                .toList()) {
            List<double[]> pairs = new ArrayList<>();
            for (List<Place> twin : twins) {
                List<Map<String, Object>> both = twin.stream()
                        .map(place -> resultsOfCode.apply(place.specimen().code()))
                        .toList();
                if (both.get(0).get(variable) instanceof Double a
                        && both.get(1).get(variable) instanceof Double b
                        && both.stream().noneMatch(each -> each.containsKey(BelowDetection.limitOf(variable)))) {
                    pairs.add(new double[] {a, b});
                }
            }
            Optional.ofNullable(Batching.variation(pairs))
                    .ifPresent(coefficient -> all.put(variable, new Variation(pairs.size(), coefficient)));
        }
        return all;
    }

    /** Of the pairs in which both values are above any detection limit. */
    public record Variation(int pairs, double coefficient) {}
}

package org.countermatch.intake.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.TimesNeeded;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.panel.ExportedPanel;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.io.csv.CsvOutput;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** Writes a zip with the study and its tables, in the standard layout, whatever the layout in which they were sent. */
public final class StudyExport {
    public static final String STUDY = "study.json";

    /** For someone who is at risk from the start, where others have an entry. */
    private static final double EARLIEST = -500_000;

    private final Study study;
    private final Each<Person> people;
    private final ZipOutputStream zip;
    private boolean births;
    private boolean entries;
    private boolean spells;
    private boolean dates;
    private boolean keepsCodes;
    private boolean adopts;

    /** Those who have some measurement. It is kept only in a study with a panel. */
    private final Set<String> assayed = new HashSet<>();

    private double earliest = EARLIEST;

    /** Goes through some things, each time that it is asked. */
    public interface Each<T> {
        void forEach(Consumer<T> action);
    }

    private interface Rows {
        void of(Person person, Consumer<List<@Nullable Object>> row);
    }

    private StudyExport(Study study, Each<Person> people, ZipOutputStream zip) {
        this.study = study;
        this.people = people;
        this.zip = zip;
    }

    /**
     * Closes the stream.
     *
     * @param people those who are observed, each with their row as it was sent
     * @param records each as the cells of {@link RecordsReader#COLUMNS}, and then a map of its other columns
     */
    public static void write(
            Study study,
            ExportMark mark,
            Each<Person> people,
            Each<List<@Nullable Object>> records,
            Function<Panel, ExportedPanel.Stored> panels,
            OutputStream out)
            throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            StudyExport export = new StudyExport(study, people, zip);
            export.survey();
            zip.putNextEntry(new ZipEntry(STUDY));
            zip.write(Json.writeIndented(export.definition(mark)).getBytes(UTF_8));
            export.subjects();
            export.collected();
            export.adopted();
            for (Panel panel : Panel.among(study.variables())) {
                zip.putNextEntry(new ZipEntry(panel.table() + ".csv"));
                ExportedPanel.write(
                        new BufferedWriter(new OutputStreamWriter(zip, UTF_8)),
                        panels.apply(panel),
                        export.assayed::contains);
            }
            if (!study.codes().isEmpty()) {
                export.records(records);
            }
        }
    }

    private void records(Each<List<@Nullable Object>> records) throws IOException {
        int own = RecordsReader.COLUMNS.size();
        Set<String> others = new TreeSet<>(study.codes().columns());
        records.forEach(cells ->
                ((Map<?, ?>) requireNonNull(cells.get(own))).keySet().forEach(name -> others.add(name.toString())));
        table(
                RecordsReader.TABLE,
                Stream.concat(RecordsReader.COLUMNS.stream(), others.stream()).toList(),
                action -> records.forEach(cells -> {
                    List<@Nullable Object> row = new ArrayList<>(cells.subList(0, own));
                    others.forEach(name -> row.add(((Map<?, ?>) requireNonNull(cells.get(own))).get(name)));
                    action.accept(row);
                }));
    }

    private void adopted() throws IOException {
        if (adopts && study.design().lacksAdoption().isEmpty()) {
            table(AdoptedSets.TABLE, List.of("set", "id", "case"), (person, row) -> {
                if (!person.adopted().isEmpty()) {
                    row.accept(List.of(person.id(), person.id(), 1));
                }
                person.adopted().forEach(control -> row.accept(List.of(person.id(), control, 0)));
            });
        }
    }

    private void survey() {
        boolean panels = !Panel.among(study.variables()).isEmpty();
        people.forEach(person -> {
            Subject subject = requireNonNull(person.subject());
            births |= subject.birth() != null;
            entries |= subject.entry() != null;
            spells |= !subject.spells().isEmpty();
            adopts |= !person.adopted().isEmpty();
            if (panels && !person.measurements().isEmpty()) {
                assayed.add(person.id());
            }
            person.times().forEach(time -> {
                dates |= time.date();
                earliest = Math.min(earliest, Math.floor(time.value()) - 1);
            });
        });
        births |= TimesNeeded.birth(study);
        entries |= TimesNeeded.entry(study);
    }

    private Study definition(ExportMark mark) {
        Study plain = study.without("columns", "recordTables", "format", "rows", "events")
                .with("point", "format", "decimal")
                .with(mark.revision(), ExportMark.KEY, "revision");
        plain = mark.completeThrough() == null
                ? plain
                : plain.with(mark.completeThrough().toPlain(), ExportMark.KEY, "completeThrough");
        plain = mark.plates() == null ? plain : plain.with(mark.plates().toMap(), ExportMark.KEY, "batches");
        plain = study.hasSeveralOutcomes()
                        || study.eventValues().isEmpty()
                        || study.models().keySet().stream()
                                .anyMatch(model -> study.document()
                                        .find("models", model, "outcome")
                                        .isPresent())
                ? plain
                : plain.without("eventValues");
        plain = births ? plain.with("birth", "columns", "birth") : plain;
        plain = spells ? plain.with("intervals", "rows") : plain;
        plain = study.design().base() == null ? plain : plain.with("set", "design", "base");
        for (Variable.Fixed variable :
                columns(study.variables().values().stream()).toList()) {
            plain = variable.column().equals(header(variable))
                    ? plain
                    : plain.with(header(variable), "variables", variable.name(), "column");
        }
        keepsCodes = !plain.eventValues().isEmpty();
        return plain;
    }

    private void subjects() throws IOException {
        boolean timed = study.design().base() == null;
        List<Variable.Fixed> variables = columns(Stream.concat(
                        study.variables().values().stream(),
                        Stream.ofNullable(study.design().base())))
                .filter(variable -> !variable.measured())
                .toList();
        List<Boolean> shown = List.of(true, timed && births, timed && entries, timed, !study.hasCodedOutcome());
        List<String> header = new ArrayList<>(kept(List.of("id", "birth", "entry", "exit", "event"), shown));
        variables.forEach(variable -> header.add(header(variable)));
        table("subjects", header, (person, row) -> {
            Subject subject = requireNonNull(person.subject());
            Moment entry = subject.entry() != null
                    ? subject.entry()
                    : subject.birth() != null && TimesNeeded.birth(study)
                            ? subject.birth()
                            : new Moment(earliest, dates);
            List<Spell> rows = subject.spells().isEmpty()
                    ? List.of(new Spell(entry, subject.exit(), subject.values()))
                    : subject.spells();
            for (int i = 0; i < rows.size(); i++) {
                Spell spell = rows.get(i);
                List<@Nullable Object> cells = new ArrayList<>(kept(
                        Arrays.asList(
                                person.id(),
                                subject.birth(),
                                spell.entry(),
                                spell.exit(),
                                event(subject, subject.event() && i == rows.size() - 1)),
                        shown));
                variables.forEach(variable -> cells.add(spell.values().get(variable.name())));
                row.accept(cells);
            }
        });
    }

    private String event(Subject subject, boolean isCase) {
        return !keepsCodes
                ? (isCase ? "1" : "0")
                : !isCase
                        ? ""
                        : Objects.requireNonNullElse(
                                subject.outcome(), study.eventValues().get(0));
    }

    private void collected() throws IOException {
        List<Variable.Fixed> measured = columns(study.variables().values().stream())
                .filter(Variable::measured)
                .toList();
        Map<String, BelowDetection> rules = study.belowDetection();
        if (!measured.isEmpty()) {
            table(
                    "measurements",
                    Stream.concat(Stream.of("id"), measured.stream().map(Variable::name))
                            .toList(),
                    (person, row) -> {
                        List<@Nullable Object> cells = new ArrayList<>(List.of(person.id()));
                        measured.forEach(variable -> cells.add(Optional.ofNullable(rules.get(variable.name()))
                                .map(rule -> rule.limit(person.measurements(), variable.name()))
                                .<Object>map(limit -> "<" + Decimals.format(limit))
                                .orElse(person.measurements().get(variable.name()))));
                        if (measured.stream().anyMatch(person::collected)) {
                            row.accept(cells);
                        }
                    });
        }
        if (study.variables().values().stream().anyMatch(Variable::measured)) {
            table(
                    "unmeasurable",
                    List.of("id", "variable", "reason"),
                    (person, row) -> new TreeMap<>(person.unmeasurable())
                            .forEach((variable, reason) -> row.accept(Arrays.asList(
                                    person.id(), variable.equals(Person.EVERY_VARIABLE) ? null : variable, reason))));
        }
        if (has(Variable.Source.HISTORY)) {
            table(
                    "history",
                    List.of("id", "variable", "time", "value"),
                    (person, row) -> series(
                            person.id(), person.histories(), entry -> Arrays.asList(entry.time(), entry.value()), row));
        }
        if (has(Variable.Source.EXPOSURES)) {
            table(
                    "exposures",
                    List.of("id", "exposure", "start", "end", "intensity"),
                    (person, row) -> series(
                            person.id(),
                            person.exposures(),
                            period -> Arrays.asList(period.start(), period.end(), period.intensity()),
                            row));
        }
    }

    /** One that is complete and empty has a row with nothing but its name. */
    private static <T> void series(
            String id,
            Map<String, List<T>> all,
            Function<T, List<@Nullable Object>> cells,
            Consumer<List<@Nullable Object>> row) {
        new TreeMap<>(all).forEach((name, entries) -> {
            if (entries.isEmpty()) {
                row.accept(List.of(id, name));
            }
            entries.forEach(entry -> row.accept(Stream.concat(Stream.of(id, name), cells.apply(entry).stream())
                    .toList()));
        });
    }

    private boolean has(Variable.Source source) {
        return study.variables().values().stream().anyMatch(variable -> variable.source() == source);
    }

    private void table(String name, List<String> header, Rows rows) throws IOException {
        table(name, header, row -> people.forEach(person -> rows.of(person, row)));
    }

    private void table(String name, List<String> header, Each<List<@Nullable Object>> rows) throws IOException {
        zip.putNextEntry(new ZipEntry(name + ".csv"));
        CsvOutput.writeCells(new BufferedWriter(new OutputStreamWriter(zip, UTF_8)), header, rows::forEach);
    }

    private static Stream<Variable.Fixed> columns(Stream<Variable> variables) {
        return variables.filter(variable -> !variable.readsPanel()).flatMap(variable -> variable.asColumn().stream());
    }

    /** A variable may be named like a column of follow-up. */
    private static String header(Variable variable) {
        return variable.name().matches("(?i)birth|entry|exit|event|eventDate")
                ? variable.name() + " value"
                : variable.name();
    }

    private static <T> List<T> kept(List<T> cells, List<Boolean> shown) {
        return IntStream.range(0, cells.size())
                .filter(shown::get)
                .mapToObj(cells::get)
                .toList();
    }
}

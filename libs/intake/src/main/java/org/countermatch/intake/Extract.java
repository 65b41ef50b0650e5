package org.countermatch.intake;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.OpenExits;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.records.EarlyRecords;
import org.countermatch.core.records.Eligibility;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.IdSpellings;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.records.HeldRecords;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** A cohort put together from files, for offline work. */
public final class Extract {
    private final Cohort people = new Cohort();
    private final List<String> warnings = new ArrayList<>();
    private final Map<String, List<String>> ignoredColumns = new LinkedHashMap<>();
    private final Set<String> leftOut = new HashSet<>();
    private @Nullable Moment firstTime;
    private final Flow flow = new Flow(Map.of());
    private final PanelTables panels = new PanelTables();
    private boolean enrolled;
    private @Nullable HeldRecords records;
    private @Nullable MatchedCodes matched;

    /** Add the subjects first. Rows about anyone else are counted in a warning: they may be of retracted people. */
    public void add(Intake intake, Study study, Source source) {
        Map<String, Long> strangers = new TreeMap<>();
        int[] named = {0};
        boolean straight = intake == Intake.SUBJECTS && people.isEmpty();
        Reading reading = intake.read(study, source, true, measuredLevels(study), straight ? people : null, batch -> {
            checkTimes(batch, source);
            for (int row = 0; !straight && row < batch.size(); row++) {
                named[0] += batch.saysAnything(row) ? 1 : 0;
                if (batch.saysAnything(row) && !people.isEnrolled(batch.applyTo(people, row))) {
                    strangers.put(batch.people().id(row), batch.sourceRow(row));
                }
            }
        });
        note(source, reading);
        leftOut.addAll(reading.leftOut());
        enrolled |= intake == Intake.SUBJECTS && reading.rows() > 0;
        if (intake != Intake.RETRACTIONS && !source.isExported()) {
            refuseLost(strangers, named[0], source.name());
        }
        warnOf(strangers.keySet(), source.name());
    }

    /** Adds a table of a panel, by id or by the codes of a key. Add the subjects first. */
    public void addPanel(Study study, Panel panel, Source source, List<BatchTables.Place> key, LongConsumer progress) {
        PanelTables.Added added = panels.add(study, panel, source, key, progress);
        note(source, added.reading());
        Map<String, Long> strangers = new TreeMap<>(added.people());
        strangers.keySet().removeIf(this::isEnrolled);
        if (!source.isExported()) {
            refuseLost(strangers, added.people().size(), source.name());
        }
        warnOf(strangers.keySet(), source.name());
        panels.values().of(panel).measured().stream()
                .filter(this::isEnrolled)
                .forEach(id -> people.measurements().column(panel.name()).setNumber(people.rowOf(id), Panel.MEASURED));
    }

    public Panels panels() {
        return panels.values();
    }

    /** Adopts sets that another program drew. Add the subjects first. */
    public void addSets(Study study, Source source) {
        note(
                source,
                AdoptedSets.read(
                        study,
                        source,
                        this::isEnrolled,
                        batch -> IntStream.range(0, batch.size())
                                .filter(batch::saysAnything)
                                .forEach(row -> batch.applyTo(people, row))));
    }

    /** Adds coded records. They count from {@link #applyRecords} on. */
    public void addRecords(Study study, Source source, RecordsReader.Origin origin, LongConsumer progress) {
        records = records == null ? new HeldRecords(study) : records;
        note(source, records.read(source, origin, progress));
    }

    /** Follows the last table: gives everyone their records, and leaves in the cohort whom the study's rules do. */
    public void applyRecords(Study study, Horizon horizon) {
        if (records != null) {
            Map<String, Long> strangers = new TreeMap<>();
            int[] named = {0};
            Set<LocalDate> early = new TreeSet<>();
            List<String> doubts = new ArrayList<>();
            try (HeldRecords held = records) {
                warnings.addAll(held.forEachPerson((id, lists) -> {
                    named[0]++;
                    int row = people.rowOf(id);
                    if (row < 0 || !people.isEnrolled(row)) {
                        strangers.put(id, 0L);
                    } else {
                        early.addAll(EarlyRecords.of(people.subject(row), lists.values().stream()));
                        lists.forEach(
                                (list, series) -> people.records().column(list).set(row, series));
                    }
                }));
                matched = held.matched();
                doubts.addAll(held.doubts());
            }
            records = null;
            if (study.export() == null) {
                refuseLost(strangers, named[0], RecordsReader.TABLE);
                refuseDoubts(doubts, early);
            }
            warnOf(strangers.keySet(), RecordsReader.TABLE);
        }
        CohortRules rules = study.followUp();
        for (int row = 0; rules != null && row < people.size(); row++) {
            Subject observed = people.subject(row);
            if (observed != null) {
                Eligibility eligibility = Eligibility.of(rules, observed, people.data(row));
                people.setSubject(row, eligibility.followed());
                flow.add(eligibility, 1);
            }
        }
        warnings.addAll(flow.warnings());
        OpenExits.doubt(horizon.over(study, people), LocalDate.now(ZoneOffset.UTC))
                .ifPresent(why -> {
                    throw new InvalidInputException(why);
                });
    }

    public Flow flow() {
        return flow;
    }

    /** The codes that each list matched; empty without records. */
    public Map<String, List<MatchedCodes.Count>> matchedCodes() {
        return matched == null ? Map.of() : matched.byList();
    }

    /** Adds what the maker of a table had to say of it. */
    public void warn(List<String> more) {
        warnings.addAll(more);
    }

    /** By table, the columns that no part of the study reads. A table with none is absent. */
    public Map<String, List<String>> ignoredColumns() {
        return ignoredColumns;
    }

    private void note(Source source, Reading reading) {
        warnings.addAll(reading.warnings());
        if (!reading.ignoredColumns().isEmpty()) {
            ignoredColumns.put(source.name(), reading.ignoredColumns());
        }
    }

    /** A measured category may come in several tables, which have to agree on its levels. */
    private Map<String, Set<String>> measuredLevels(Study study) {
        Map<String, Set<String>> levels = new HashMap<>();
        study.variables().values().stream()
                .filter(Variable::measured)
                .flatMap(variable -> variable.asCategory().stream())
                .forEach(category -> levels.put(
                        category.name(),
                        IntStream.range(0, people.size())
                                .mapToObj(people.column(category)::other)
                                .filter(Objects::nonNull)
                                .map(String::valueOf)
                                .collect(Collectors.toSet())));
        return levels;
    }

    /**
     * Rows that are set aside would make their people unexposed.
     *
     * @param strangers each id that is not in the cohort, with its first row or 0
     * @param named how many ids the table has
     */
    private void refuseLost(Map<String, Long> strangers, int named, String table) {
        strangers.keySet().removeAll(leftOut);
        // After an error in the subjects, nobody is known to be a stranger.
        if (!enrolled) {
            return;
        }
        List<InputError> errors = new ArrayList<>();
        strangers.forEach((id, row) -> IdSpellings.refusal(id, this::isEnrolled)
                .ifPresent(why -> errors.add(new InputError(table, row == 0 ? null : row, "id", why))));
        if (errors.isEmpty() && named > 1 && strangers.size() == named) {
            errors.add(new InputError(
                    table,
                    null,
                    "id",
                    "none of its " + Words.count(named, "id", "ids") + " is in the cohort: "
                            + Words.list(strangers.keySet()) + ". Give both tables the same ids"));
        }
        if (!errors.isEmpty()) {
            errors.sort(Comparator.comparing(error -> Objects.requireNonNullElse(error.row(), 0L)));
            throw new InvalidInputException(
                    errors.subList(0, Math.min(errors.size(), Limits.ERRORS_LISTED)), errors.size());
        }
    }

    private void refuseDoubts(List<String> doubts, Set<LocalDate> early) {
        List<InputError> errors = Stream.concat(
                        doubts.stream(),
                        early.isEmpty()
                                ? Stream.empty()
                                : Stream.of(EarlyRecords.problem(
                                        early.stream().map(String::valueOf).toList())))
                .map(doubt -> new InputError(RecordsReader.TABLE, null, null, doubt))
                .toList();
        if (!errors.isEmpty()) {
            throw new InvalidInputException(errors, errors.size());
        }
    }

    private boolean isEnrolled(String id) {
        int row = people.rowOf(id);
        return row >= 0 && people.isEnrolled(row);
    }

    private void warnOf(Set<String> strangers, String table) {
        if (!strangers.isEmpty()) {
            warnings.add(table + ": " + Words.count(strangers.size(), "id is", "ids are")
                    + " not in the cohort, so their rows were not used: " + Words.list(strangers) + ".");
        }
    }

    /** The horizon at a time, which has to be of the same kind as the cohort's. */
    public Horizon completeThrough(@Nullable Moment time) {
        if (time != null && !agrees(time)) {
            throw new InvalidInputException("complete-through: " + mismatch(time));
        }
        long open = time == null ? OpenExits.amongNumbers(people) : 0;
        if (open > 0) {
            throw new InvalidInputException(OpenExits.problem(open));
        }
        return new Horizon(time);
    }

    public Cohort people() {
        return people;
    }

    public List<String> warnings() {
        return warnings;
    }

    /** What to say of a time that is not of the kind that the rest of a study has. */
    public static String mismatch(Moment time) {
        return time
                + (time.date()
                        ? " is a date, but the study's other times are numbers"
                        : " is a number, but the study's other times are dates");
    }

    /** A table's times are all of one kind, so its first speaks for them. */
    private void checkTimes(Batch batch, Source source) {
        for (int row = 0; row < batch.size(); row++) {
            Moment time = batch.someTime(row);
            if (time != null && !agrees(time)) {
                throw new InvalidInputException(
                        new InputError(source.name(), batch.sourceRow(row), null, mismatch(time)));
            } else if (time != null) {
                return;
            }
        }
    }

    private boolean agrees(Moment time) {
        firstTime = firstTime == null ? time : firstTime;
        return firstTime.date() == time.date();
    }
}

package org.countermatch.cohort.lab;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cohort.history.Undoing;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.io.Limits;
import org.countermatch.service.database.Sql;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** What one revision does to the results by code. It keeps each change, so that it can be reverted, and needs the study's lock. */
public final class SpecimenResults {
    /** What an erased person's specimen has once it is answered. */
    private static final String NO_VALUES = "{\"values\":{}}";

    private final StatelessSession session;
    private final Sql sql;
    private final String study;
    private final long revision;
    private final Set<String> answeredFirst = new HashSet<>();
    private int changed;

    public SpecimenResults(StatelessSession session, Sql sql, String study, long revision) {
        this.session = session;
        this.sql = sql;
        this.study = study;
        this.revision = revision;
    }

    private record Past(
            String code, @Nullable String earlier, @Nullable String later) {}

    /** How many specimens have been changed. */
    public int changed() {
        return changed;
    }

    /** Those with a specimen that has just had its first results. If these replace a value, that is a bridge and no correction. */
    public Set<String> answeredFirst() {
        return answeredFirst;
    }

    /**
     * Keeps results by code, and returns those that become measurements, by id. A duplicate's stay here, and so does one that a later
     * plate has given too. An erased person's go nowhere.
     */
    public List<SourcedAmendment> record(List<SourcedAmendment> results) {
        Map<SpecimenRow, List<SourcedAmendment>> own = new LinkedHashMap<>();
        byCode(results, (row, reports) -> {
            String person = row.person;
            Map<String, Object> found = new HashMap<>();
            reports.stream()
                    .filter(report -> person != null)
                    .map(report -> (Amendment.Measurement) report.amendment())
                    .forEach(each -> found.put(each.variable(), each.value()));
            if (person != null && !row.duplicate) {
                own.put(row, reports);
                if (row.results == null) {
                    answeredFirst.add(person);
                }
            }
            change(row, () -> row.record(found));
        });
        Map<String, List<SpecimenRow>> answered = answered(
                own.keySet().stream().map(row -> requireNonNull(row.person)).toList());
        List<SourcedAmendment> measurements = new ArrayList<>();
        own.forEach((row, reports) -> {
            String person = requireNonNull(row.person);
            Set<String> superseded = answered.getOrDefault(person, List.of()).stream()
                    .filter(other -> other.batch > row.batch)
                    .flatMap(later -> later.values().keySet().stream())
                    .flatMap(name -> Stream.of(name, BelowDetection.limitOf(name)))
                    .collect(Collectors.toSet());
            reports.stream()
                    .filter(report -> !superseded.contains(((Amendment.Measurement) report.amendment()).variable()))
                    .forEach(report -> measurements.add(BatchTables.forId(report, person)));
        });
        return measurements;
    }

    /** By code, where the specimens that some reports name are. An erased person's is left out. */
    public Map<String, BatchTables.Place> places(List<SourcedAmendment> codes) {
        Map<String, BatchTables.Place> places = new LinkedHashMap<>();
        byCode(codes, (row, reports) -> {
            if (row.person != null) {
                places.put(row.code, row.place());
            }
        });
        return places;
    }

    /** Takes back all results of some codes. */
    public Map<String, Withdrawal> withdraw(List<SourcedAmendment> codes) {
        Map<String, Map<String, Object>> before = new TreeMap<>();
        byCode(codes, (row, reports) -> {
            if (row.person != null && !row.duplicate) {
                before.computeIfAbsent(row.person, this::latestResults);
            }
            change(row, () -> row.keep(Map.of()));
        });
        Map<String, Withdrawal> withdrawals = new TreeMap<>();
        before.forEach((person, values) -> withdrawals.put(person, new Withdrawal(values, latestResults(person))));
        return withdrawals;
    }

    /** What one person's specimens said before and after some of them were withdrawn. */
    public record Withdrawal(Map<String, Object> before, Map<String, Object> after) {}

    /** Takes some values off a person's specimen and its duplicate. */
    public void withdraw(String person, Predicate<String> names) {
        for (SpecimenRow row : session.createSelectionQuery(
                        "from Specimen where study = :study and person = :person", SpecimenRow.class)
                .setParameter("study", study)
                .setParameter("person", person)
                .getResultList()) {
            Map<String, Object> left = new HashMap<>(row.values());
            left.keySet().removeIf(names);
            change(row, () -> row.keep(left));
        }
    }

    /** Takes back what an earlier revision did. False, with the work half done, if a later one has changed some of that. */
    public boolean undo(long number) {
        for (Past past : sql.query(
                "select code, earlier, later from specimen_change where study = ? and revision = ?",
                row -> new Past(row.getString(1), row.getString(2), row.getString(3)),
                study,
                number)) {
            SpecimenRow row = session.get(SpecimenRow.class, new SpecimenRow.Key(study, past.code));
            if (Objects.equals(row.results, past.later)) {
                change(row, () -> row.results = past.earlier);
                continue;
            }
            Optional<Map<String, Object>> undone =
                    Undoing.ofValues(SpecimenRow.values(past.earlier), SpecimenRow.values(past.later), row.values());
            if (undone.isEmpty()) {
                return false;
            }
            change(row, () -> row.keep(undone.get()));
        }
        return true;
    }

    /** Their codes stay, and stay answered, so that the rest of a plate's results can still be sent or reverted. */
    public void erase(List<String> ids) {
        String emptied = "%1$s = case when %1$s is not null then '" + NO_VALUES + "' end";
        sql.update(
                "update specimen_change set " + emptied.formatted("earlier") + ", " + emptied.formatted("later")
                        + " where (study, code) in (select study, code from specimen where study = ? and person = any(?))",
                study,
                ids.toArray(String[]::new));
        sql.update(
                "update specimen set person = null, " + emptied.formatted("results")
                        + " where study = ? and person = any(?)",
                study,
                ids.toArray(String[]::new));
    }

    private Map<String, Object> latestResults(String person) {
        SpecimenRow merged = new SpecimenRow();
        answered(List.of(person)).getOrDefault(person, List.of()).forEach(row -> merged.record(row.values()));
        return merged.values();
    }

    /** By person, their specimens that have results, in the order of the batches. */
    private Map<String, List<SpecimenRow>> answered(List<String> people) {
        return Sql.batches(people.stream().distinct().toList()).stream()
                .flatMap(some -> session
                        .createSelectionQuery(
                                "from Specimen s where s.study = :study and s.person in :people and not s.duplicate"
                                        + " and s.results is not null order by s.batch",
                                SpecimenRow.class)
                        .setParameter("study", study)
                        .setParameterList("people", some)
                        .getResultList()
                        .stream())
                .collect(Collectors.groupingBy(row -> requireNonNull(row.person)));
    }

    /** Each report's id is a code. */
    private void byCode(List<SourcedAmendment> all, BiConsumer<SpecimenRow, List<SourcedAmendment>> action) {
        List<InputError> errors = new ArrayList<>();
        all.stream()
                .collect(Collectors.groupingBy(
                        report -> report.amendment().id(), LinkedHashMap::new, Collectors.toList()))
                .forEach((code, reports) -> {
                    SpecimenRow row = session.get(SpecimenRow.class, new SpecimenRow.Key(study, code));
                    if (row == null) {
                        errors.add(reports.get(0)
                                .error("code", "code " + Words.quote(code) + " is in no batch of this study"));
                    } else {
                        action.accept(row, reports);
                    }
                });
        if (!errors.isEmpty()) {
            throw new InvalidInputException(
                    errors.subList(0, Math.min(errors.size(), Limits.ERRORS_LISTED)), errors.size());
        }
    }

    private void change(SpecimenRow row, Runnable edit) {
        String earlier = row.results;
        edit.run();
        if (!Objects.equals(earlier, row.results)) {
            session.update(row);
            sql.update(
                    "insert into specimen_change values (?, ?, ?, ?, ?)",
                    study,
                    row.code,
                    revision,
                    earlier,
                    row.results);
            changed++;
        }
    }
}

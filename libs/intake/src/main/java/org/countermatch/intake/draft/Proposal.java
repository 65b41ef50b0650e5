package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.doubt.Roles;
import org.jspecify.annotations.Nullable;

/** The verdicts on a file's columns, put together as the keys of a study. */
public final class Proposal {
    private final Map<String, Object> document = new LinkedHashMap<>();
    private final Map<String, Object> roles = new LinkedHashMap<>();
    private final List<String> ignored = new ArrayList<>();
    private final List<OpenKey> open = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final Map<String, String> remarks = new LinkedHashMap<>();
    private final Map<String, Map<String, Object>> unused = new LinkedHashMap<>();

    /** The names are those that variables would have, by column. */
    public Proposal(List<ColumnSurvey> all, Map<String, String> names, Hints hints) {
        Columns columns = new Columns(all, hints);
        Layout layout = Layout.of(columns, hints.rows());
        boolean several = !columns.isGiven(SubjectColumn.EVENT_DATE)
                && EventChoice.named(columns).stream()
                                .filter(ColumnSurvey::complete)
                                .count()
                        > (columns.isGiven(SubjectColumn.EVENT) ? 0 : 1);
        FollowUpTimes times = FollowUpTimes.of(columns, layout, several);
        EventChoice outcome = EventChoice.of(columns, layout, times);
        document.put("columns", roles);
        people(layout);
        times(times, hints);
        long cases = outcome(outcome, layout, times, hints.eventValues());
        Covariates covariates = new Covariates(all, names, layout, times, outcome, cases);
        variables(covariates, hints.missing());
        unknowns(layout, times, outcome, hints);
        ignore(all.stream()
                .filter(column -> covariates.declared().noneMatch(each -> each.column() == column))
                .map(ColumnSurvey::name)
                .filter(name -> !roles.containsValue(name))
                .toList());
        all.stream()
                .filter(column -> column.stray() != null)
                .forEach(column -> warnings.add(column.name() + " has " + Words.quote(String.valueOf(column.stray()))
                        + " among its " + (column.isDate() ? "dates." : "numbers.")));
    }

    /** The study's keys, but for its id and format. An open one has {@link OpenKey#MARK}. */
    public Map<String, Object> document() {
        return document;
    }

    /** The columns that are named like an id or an entry, where the study has none. */
    public List<String> ignored() {
        return ignored;
    }

    public List<OpenKey> open() {
        return open;
    }

    public List<String> warnings() {
        return warnings;
    }

    /** What there is to say of a key, by its path. */
    public Map<String, String> remarks() {
        return remarks;
    }

    /** The definitions of variables that are left out, each for the reason in its remark. */
    public Map<String, Map<String, Object>> unused() {
        return unused;
    }

    private void people(Layout layout) {
        put(SubjectColumn.ID, layout.id());
        if (layout.id().equals(Choice.NONE)) {
            remarks.put("columns.id", "the file has no ids. Offline its rows are numbered; the services need ids");
        }
        if (layout.intervals()) {
            document.put("rows", "intervals");
            remarks.put("rows", "start-stop rows: a person may have several");
        }
    }

    private void times(FollowUpTimes times, Hints hints) {
        ColumnSurvey birth = times.birth().column();
        ColumnSurvey entry = times.entry().column();
        ColumnSurvey exit = times.exit().column();
        boolean aged = birth != null && birth.complete();
        Timescale scale = Objects.requireNonNullElse(hints.timescale(), aged ? Timescale.AGE : Timescale.TIME);
        put(
                SubjectColumn.BIRTH,
                scale == Timescale.AGE && birth == null
                        ? Choice.open(
                                "the age scale needs the birth, as a time of the same kind as the exit", List.of())
                        : times.birth());
        put(
                SubjectColumn.ENTRY,
                scale == Timescale.SINCE_ENTRY && times.entry().equals(Choice.NONE)
                        ? Choice.open("time since entry needs the entry", List.of())
                        : times.entry());
        put(SubjectColumn.EXIT, times.exit());
        if (!roles.containsKey("entry")) {
            remarks.put("columns.entry", "none, so everyone is at risk from the start");
        }
        if (entry != null && exit != null && (entry.isDate() != exit.isDate() || entry.rowsAfter(exit) > 0)) {
            warnings.add(FollowUpTimes.misfit(entry, exit) + ".");
        }
        if (exit != null && !exit.complete()) {
            remarks.put(
                    "columns.exit",
                    "empty in " + Words.count(exit.missing(), "row", "rows") + ", taken as still followed"
                            + (exit.isDate() ? "" : " up to the time that --complete-through has to give"));
        }
        document.put("timescale", Words.camelCase(scale));
        remarks.put("timescale", "time (entry and exit as given), age (needs birth) or sinceEntry");
    }

    /** Gives the number of cases, or the fewest that it is likely to be. */
    private long outcome(EventChoice outcome, Layout layout, FollowUpTimes times, List<String> codes) {
        Choice choice = outcome.choice();
        String key = "columns." + outcome.role().key();
        boolean dated = outcome.role() == SubjectColumn.EVENT_DATE;
        put(outcome.role(), choice);
        if (!outcome.others().isEmpty()) {
            remarks.put(
                    key,
                    "or in its place " + (dated ? "event" : "eventDate") + ", with one of "
                            + Words.list(outcome.others().stream()
                                    .map(ColumnSurvey::name)
                                    .toList()));
        }
        ColumnSurvey event = choice.column();
        if (dated) {
            if (!codes.isEmpty()) {
                throw new InvalidInputException("event values need a column of events; name it too");
            }
            return choice.candidates().stream()
                    .mapToLong(date -> date.rows().filter(date::has).count())
                    .max()
                    .orElse(0);
        }
        if (!codes.isEmpty()) {
            document.put("eventValues", codes);
        } else if (choice.candidates().stream().anyMatch(each -> !EventChoice.speaksForItself(each))) {
            openCodes(choice);
        }
        if (event == null) {
            return 0;
        }
        remarks.merge(key, seen(event), (others, seen) -> seen + "; " + others);
        if (codes.isEmpty() && !EventChoice.speaksForItself(event)) {
            return event.rows().count() / Math.max(event.distinct(), 1) / 2;
        }
        codes.stream()
                .filter(code -> !event.codes().isEmpty()
                        && event.codes().stream().noneMatch(level -> ColumnSurvey.names(code, level)))
                .forEach(code -> warnings.add("no row has " + Words.quote(code) + " as its " + event.name() + "."));
        boolean[] cases = EventChoice.cases(event, codes);
        recurrences(cases, layout, times);
        return IntStream.range(0, cases.length).filter(row -> cases[row]).count();
    }

    private void openCodes(Choice choice) {
        ColumnSurvey event = choice.column();
        document.put("eventValues", List.of(OpenKey.MARK));
        if (event == null) {
            open.add(new OpenKey("eventValues", List.of(), "the codes that mean a case depend on the event"));
            remarks.put(
                    "eventValues",
                    choice.candidates().stream()
                            .map(each -> each.name() + " " + seen(each))
                            .collect(Collectors.joining("; ")));
        } else {
            open.add(new OpenKey(
                    "eventValues",
                    event.codes().stream().map(Level::code).toList(),
                    "the file does not say which codes of " + event.name() + " mean a case"));
        }
    }

    private void recurrences(boolean[] cases, Layout layout, FollowUpTimes times) {
        RepeatedIds people = layout.people();
        ColumnSurvey start = times.entry().column();
        ColumnSurvey stop = times.exit().column();
        if (people != null && start != null && stop != null && people.goOnAfter(row -> cases[row], start, stop)) {
            document.put("events", "first");
            remarks.put("events", "some people have rows after an event; follow-up ends at their first");
            warnings.add("some people have rows after an event, which `events: first` drops.");
        }
    }

    private void unknowns(Layout layout, FollowUpTimes times, EventChoice outcome, Hints hints) {
        boolean dated = outcome.role() == SubjectColumn.EVENT_DATE;
        if (hints.format().missingDates() == null) {
            OpenValues.missingDates(
                            List.of(times.birth(), times.entry(), times.exit(), dated ? outcome.choice() : Choice.NONE))
                    .ifPresent(open::add);
        }
        ColumnSurvey event = outcome.choice().column();
        ColumnSurvey exit = times.exit().column();
        if (hints.unknownEvents() != null) {
            document.put("unknownEvents", Words.camelCase(hints.unknownEvents()));
        } else if (!dated && !layout.intervals() && event != null && exit != null) {
            OpenValues.unknownEvents(event, exit).ifPresent(open::add);
        }
    }

    private void ignore(List<String> unread) {
        unread.stream()
                .filter(name -> (!roles.containsKey("entry") && Roles.isLikeEntry(name))
                        || (!roles.containsKey("id") && Roles.isLikeId(name)))
                .forEach(ignored::add);
        if (!ignored.isEmpty()) {
            remarks.put("format.ignoredColumns", "named like an entry or an id, but not taken as one");
        }
    }

    private Map<String, Object> definition(Covariate variable, @Nullable List<String> missing) {
        Map<String, Object> definition = variable.definition();
        if (missing != null) {
            definition.put("missing", missing);
            definition.computeIfPresent(
                    "levels",
                    (key, levels) -> ((List<?>) levels)
                            .stream()
                                    .map(String::valueOf)
                                    .filter(level -> !missing.contains(level))
                                    .toList());
        }
        OpenValues.of(variable)
                .filter(key -> missing == null || variable.isCategory())
                .ifPresent(key -> {
                    open.add(key);
                    definition.put(variable.isCategory() ? "levels" : "missing", List.of(OpenKey.MARK));
                });
        return definition;
    }

    private void variables(Covariates covariates, Map<String, List<String>> missing) {
        for (String name : missing.keySet()) {
            if (covariates.declared().noneMatch(each -> each.name().equals(name))) {
                throw new InvalidInputException("missing names " + Words.quote(name)
                        + ", which is not among the draft's variables: "
                        + Words.list(covariates.declared().map(Covariate::name).toList()));
            }
        }
        Map<String, Object> variables = new LinkedHashMap<>();
        for (Covariate each : covariates.all) {
            List<String> said = new ArrayList<>();
            if (each.leftOut() != null) {
                unused.put(each.name(), each.definition());
                said.add("left out: " + each.leftOut());
            } else {
                variables.put(each.name(), definition(each, missing.get(each.name())));
                if (!covariates.model.contains(each)) {
                    said.add("not in the model: " + Objects.requireNonNullElse(each.unfit(), "it has terms enough"));
                }
                if (!each.column().isNumber() && !each.rareLevels().isEmpty()) {
                    warnings.add(each.column().name() + " has the rare " + shown(each.rareLevels())
                            + "; if that is a mistake, correct the file and take it out of the levels.");
                }
            }
            if (each.isCategory() && each.column().levels().stream().anyMatch(level -> level.label() != null)) {
                said.add(shown(each.column().levels()));
            }
            if (!said.isEmpty()) {
                remarks.put("variables." + each.name(), String.join("; ", said));
            }
        }
        document.put("variables", variables);
        document.put(
                "design",
                covariates
                        .strata()
                        .<Object>map(by -> Map.of("type", "counterMatching", "by", by.name(), "perStratum", 2))
                        .orElse(Map.of("type", "simple", "controls", 2)));
        remarks.put("design", "or, with no sampling, {type: fullCohort, ties: efron}");
        if (!covariates.model.isEmpty()) {
            String formula = covariates.model.stream().map(Covariate::name).collect(Collectors.joining(" + "));
            document.put("models", Map.of("main", Map.of("formula", formula)));
        }
    }

    private void put(SubjectColumn role, Choice choice) {
        if (choice.why() != null) {
            roles.put(role.key(), OpenKey.MARK);
            open.add(new OpenKey("columns." + role.key(), choice.names(), choice.why()));
        } else if (choice.column() != null) {
            roles.put(role.key(), choice.column().name());
        }
    }

    private static String seen(ColumnSurvey event) {
        return "has "
                + (event.codes().isEmpty() ? "codes such as " + Words.list(event.examples()) : shown(event.codes()))
                + (event.complete() ? "" : ", and is missing in " + Words.count(event.missing(), "row", "rows"));
    }

    private static String shown(List<Level> levels) {
        return Words.list(levels.stream().map(Level::shown).toList());
    }
}

package org.countermatch.cohort.study;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.EarlyRecords;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Placeholders;
import org.countermatch.intake.table.MissingValues;

/** What a reader would find out from all of a study's rows at once, kept up as they come one upload at a time. It is stored as JSON. */
public final class Tallies {
    /** A study's times can turn from numbers into dates, so each column has a tally of either kind. */
    private static final List<String> DATE_KEYS = List.of("birth date", "entry date", "exit date");

    private static final List<String> NUMBER_KEYS = List.of("birth number", "entry number", "exit number");

    /** By variable. */
    @JsonProperty
    private final Map<String, Placeholders> numbers = new TreeMap<>();

    /** By one of {@link #DATE_KEYS} and {@link #NUMBER_KEYS}. */
    @JsonProperty
    private final Map<String, Placeholders> times = new TreeMap<>();

    /** The {@linkplain IdTwins#shape shapes} that ids have had. */
    @JsonProperty
    public final Set<String> idShapes = new TreeSet<>();

    /** The enrolled who have no exit. */
    @JsonProperty
    long open;

    /** Those of whom {@link Rereading#lacksTime} holds. */
    @JsonProperty
    long undated;

    /** By date, how many people have a record of it that is {@linkplain EarlyRecords early}. */
    @JsonProperty
    public final Map<String, Long> early = new TreeMap<>();

    /**
     * Counts a person, with their row as it was sent, with 1; and takes them off with −1. A value that they have in several rows
     * counts once.
     *
     * @return the keys of {@link #suspects} under which they have a value that may be a code, each with that value
     */
    public Set<Map.Entry<String, Double>> add(Study study, Rereading rereading, Person person, int sign) {
        Set<Map.Entry<String, Double>> codes = new HashSet<>(0);
        Subject subject = person.subject();
        idShapes.add(IdTwins.shape(person.id()));
        open += subject != null && subject.exit() == null ? sign : 0;
        undated += rereading.lacksTime(person) ? sign : 0;
        EarlyRecords.of(subject, person.records().values().stream())
                .forEach(day -> early.merge(day.toString(), (long) sign, (a, b) -> a + b == 0 ? null : a + b));
        for (Variable variable : study.variables().values()) {
            for (double number : numbers(variable, person)) {
                if (numbers.computeIfAbsent(variable.name(), absent -> new Placeholders())
                        .add(number, sign)) {
                    codes.add(Map.entry(variable.name(), number));
                }
            }
        }
        for (int i = 0; subject != null && study.design().base() == null && i < DATE_KEYS.size(); i++) {
            Moment time = i == 0 ? subject.birth() : i == 1 ? subject.entry() : subject.exit();
            if (time != null
                    && times.computeIfAbsent(
                                    (time.date() ? DATE_KEYS : NUMBER_KEYS).get(i),
                                    absent -> new Placeholders(
                                            time.date() ? Placeholders.Scale.DATE : Placeholders.Scale.TIME))
                            .add(time.value(), sign)) {
                codes.add(Map.entry(Study.FOLLOW_UP, time.value()));
            }
        }
        return codes;
    }

    /** Some values that may stand for none, and what to do about them. */
    public record Suspects(List<Double> values, String problem) {}

    /** By variable, or under {@link Study#FOLLOW_UP}: those that the study does not settle. */
    public Map<String, Suspects> suspects(Study study) {
        Map<String, Suspects> found = new TreeMap<>();
        study.variables().forEach((name, variable) -> {
            Placeholders tally = numbers.get(name);
            if (tally != null && MissingValues.listed(study, variable).isEmpty()) {
                Placeholders.refusal(study, variable, tally)
                        .ifPresent(problem -> found.put(name, new Suspects(tally.suspects(), problem)));
            }
        });
        times.forEach((key, tally) -> {
            if (study.format().missingDates() == null && !tally.suspects().isEmpty()) {
                found.put(
                        Study.FOLLOW_UP,
                        new Suspects(
                                tally.suspects(),
                                key.split(" ", 2)[0] + " " + tally.finding() + ". "
                                        + tally.remedy("format.missingDates")));
            }
        });
        return found;
    }

    private static Set<Double> numbers(Variable variable, Person person) {
        Subject subject = person.subject();
        if (variable.readsIntensity()) {
            return person.exposures().getOrDefault(variable.series(), List.of()).stream()
                    .map(ExposurePeriod::intensity)
                    .filter(Objects::nonNull)
                    .collect(Collectors.toSet());
        }
        if (variable.source() == Variable.Source.HISTORY) {
            return person.histories().getOrDefault(variable.series(), List.of()).stream()
                    .map(HistoryEntry::value)
                    .collect(Collectors.toSet());
        }
        if (variable.source() != Variable.Source.COLUMN) {
            return Set.of();
        }
        if (variable.measured() || subject == null || subject.spells().isEmpty()) {
            return variable.valueAt(person.data(), Double.NaN, false) instanceof Double number
                    ? Set.of(number)
                    : Set.of();
        }
        return subject.spells().stream()
                .map(spell -> spell.values().get(variable.name()))
                .filter(Double.class::isInstance)
                .map(Double.class::cast)
                .collect(Collectors.toSet());
    }
}

package org.countermatch.intake;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.OpenExits;
import org.countermatch.core.plan.CohortPlan;
import org.countermatch.core.plan.PlanAnswer;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.draft.OpenKey;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.io.Source;
import org.countermatch.io.csv.CsvOutput;
import org.jspecify.annotations.Nullable;

/** Reads what a plan on a cohort needs, and writes the answer to any plan. */
public final class PlanFiles {
    private static final Map<String, Intake> TABLES =
            Map.of("history", Intake.HISTORY, "exposures", Intake.EXPOSURES, "measurements", Intake.MEASUREMENTS);

    private PlanFiles() {}

    /** The sources go by the keys of {@link CohortPlan#TABLES}, of which only the cohort is required. */
    public static Extract cohort(CohortPlan plan, Map<String, Source> sources) {
        OpenKey.refuseAny(plan.study().document().asMap());
        Source subjects = sources.get("cohort");
        if (subjects == null) {
            throw new InvalidInputException("a plan needs either a population, or a study and a cohort");
        }
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, plan.study(), subjects);
        new TreeMap<>(sources)
                .forEach((key, source) -> Optional.ofNullable(TABLES.get(key))
                        .ifPresent(intake -> extract.add(intake, plan.study(), source)));
        for (Variable variable : plan.variables()) {
            String key = Intake.tableOf(variable).orElse("cohort");
            if (!sources.containsKey(key)) {
                throw new InvalidInputException(variable.name() + " needs its table; give the plan \"" + key + "\"");
            }
        }
        Source records = sources.get(RecordsReader.TABLE);
        CohortRules rules = plan.study().followUp();
        if (records != null) {
            extract.addRecords(plan.study(), records, RecordsReader.Origin.USER, rows -> {});
        } else if (rules != null && !rules.lists().isEmpty()) {
            throw new InvalidInputException("followUp needs its table; give the plan \"records\"");
        }
        long open = OpenExits.amongNumbers(extract.people());
        if (open > 0) {
            throw subjects.error(
                    null,
                    Words.count(open, "person has", "people have")
                            + " no exit; for a plan, give each the time at which follow-up ends");
        }
        extract.applyRecords(plan.study(), Horizon.COMPLETE);
        return extract;
    }

    public static void writeCsv(Writer out, PlanAnswer answer) throws IOException {
        List<Map<String, @Nullable Object>> rows = answer.rows();
        CsvOutput.write(
                out,
                rows.isEmpty() ? List.of("design") : List.copyOf(rows.get(0).keySet()),
                rows.stream());
    }
}

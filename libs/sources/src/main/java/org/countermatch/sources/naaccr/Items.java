package org.countermatch.sources.naaccr;

import java.time.DateTimeException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.PartialDate;
import org.jspecify.annotations.Nullable;

/** The items of a file, a patient or a tumour, and the line where that starts. */
record Items(long line, Map<String, String> values) {
    /** No other item is kept, but for those of a tumour that a list asks for. So names and addresses never leave the parser. */
    static final Set<String> READ = Set.of(
            "registryId",
            "patientIdNumber",
            "dateOfBirth",
            "sex",
            "sexAssignedAtBirth",
            "dateOfLastContact",
            "vitalStatus",
            "causeOfDeath",
            "tumorRecordNumber",
            "dateOfDiagnosis",
            "primarySite",
            "histologicTypeIcdO3",
            "behaviorCodeIcdO3",
            "histologyIcdO2",
            "behaviorIcdO2",
            "typeOfReportingSource");

    private static final Pattern DATE = Pattern.compile("(\\d{4})(?:-?(\\d\\d)(?:-?(\\d\\d))?)?");

    Items(long line) {
        this(line, new HashMap<>());
    }

    /** Empty if it is unknown. */
    String get(String item) {
        return values.getOrDefault(item, "");
    }

    /** The first of two items that is known. */
    String get(String item, String otherwise) {
        return get(item).isEmpty() ? get(otherwise) : get(item);
    }

    /** Null if even the year is unknown. Old files have nines or zeros for an unknown part. */
    @Nullable
    PartialDate date(String item, Source source) {
        String text = get(item);
        if (text.matches("|(9999|0000)\\d*")) {
            return null;
        }
        Matcher parts = DATE.matcher(text);
        try {
            if (parts.matches()) {
                return PartialDate.of(Integer.parseInt(parts.group(1)), part(parts.group(2)), part(parts.group(3)));
            }
        } catch (DateTimeException e) {
            throw notADate(item, source);
        }
        throw notADate(item, source);
    }

    private InvalidInputException notADate(String item, Source source) {
        return source.error(line, item + " " + Words.quote(get(item)) + " is not a date as YYYYMMDD, YYYYMM or YYYY");
    }

    private static int part(@Nullable String digits) {
        return digits == null || digits.equals("99") ? 0 : Integer.parseInt(digits);
    }
}

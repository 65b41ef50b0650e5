package org.countermatch.sources.omop;

import java.io.Closeable;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.intake.doubt.IdSpellings;
import org.jspecify.annotations.Nullable;

/** The tables of a CDM, wherever they are. Names are in lower case. */
interface CdmTables extends Closeable {
    /** A row, which is valid only while it is visited. A value is null if it is missing, or if its column is. */
    interface CdmRow {
        @Nullable
        String text(String column);

        @Nullable
        LocalDate date(String column);

        @Nullable
        Double number(String column);

        /** The reading fails, at once or after the table's last row. */
        void refuse(String column, String message);

        /** For a cell that is given as text, in ISO form. */
        default @Nullable LocalDate dateOfText(String column) {
            String text = text(column);
            try {
                return text == null ? null : LocalDate.parse(text.replaceFirst("[ T]\\d.*", ""));
            } catch (DateTimeException e) {
                refuse(column, column + " " + Words.quote(String.valueOf(text)) + " is not a date");
                return null;
            }
        }

        default @Nullable Double numberOfText(String column) {
            String text = text(column);
            Double number = text == null ? null : Decimals.parse(text);
            if (text != null && number == null && !text.equals("NaN")) {
                refuse(column, column + " " + Words.quote(text) + " is not a number");
            }
            return number;
        }

        /** An id in one spelling, whether it was stored as text, as a whole number or as a floating one. */
        default @Nullable String id(String column) {
            String text = text(column);
            return text != null && IdSpellings.isRewritten(text) && !text.contains("e+1") && !text.contains("E+1")
                    ? IdSpellings.others(text).get(0)
                    : text;
        }
    }

    /**
     * The rows that are worth fetching. Any others may come too.
     *
     * @param concepts the columns of which one has to be taken by a concept of the filter
     * @param code or else, the column that has to start with one of its prefixes
     */
    record Wanted(
            CodeFilter filter,
            List<String> concepts,
            @Nullable String code) {}

    boolean has(String table);

    /** Columns that end in _date or _datetime are dates. */
    void scan(
            String table,
            List<String> required,
            List<String> optional,
            @Nullable Wanted wanted,
            Consumer<CdmRow> visitor);

    /** Visits at least the rows of concept_ancestor that have one of these ancestors. */
    default void scanAncestry(Set<Long> ancestors, Consumer<CdmRow> visitor) {
        scan(Lineage.TABLE, List.of(Lineage.ANCESTOR, Lineage.DESCENDANT), List.of(), null, visitor);
    }

    /** Whether a table that is there has no row. */
    boolean isEmpty(String table);
}

package org.countermatch.core.study.table;

import java.nio.charset.Charset;
import java.util.List;
import org.countermatch.core.Moment;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/**
 * Settings that settle what a file leaves ambiguous.
 *
 * @param missingDates the times that stand for none; null if the study does not say, and empty if all are real
 * @param ignoredColumns those that are known to have no part, however they are named
 */
public record FileFormat(
        DateOrder dates,
        DecimalMark decimal,
        @Nullable String encoding,
        @Nullable String sheet,
        @Nullable List<Moment> missingDates,
        List<String> ignoredColumns,
        Labelled labelled) {
    public static final FileFormat DETECTED = new FileFormat(DateOrder.DETECT, DecimalMark.DETECT, null, null);

    /** How to read 03/04/2020. */
    public enum DateOrder {
        DETECT,
        DMY,
        MDY
    }

    /** How to read 1,234 and 1.234. */
    public enum DecimalMark {
        DETECT,
        POINT,
        COMMA
    }

    /** What the study means by a name that is both a code and the value label of another code. */
    public enum Labelled {
        DETECT,
        CODES,
        LABELS
    }

    public FileFormat(DateOrder dates, DecimalMark decimal, @Nullable String encoding, @Nullable String sheet) {
        this(dates, decimal, encoding, sheet, null, List.of(), Labelled.DETECT);
    }

    /** This spelling, with what another format says of dates that stand for none. */
    public FileFormat withMissingDatesOf(FileFormat other) {
        return new FileFormat(dates, decimal, encoding, sheet, other.missingDates, ignoredColumns, labelled);
    }

    public FileFormat withSheet(@Nullable String name) {
        return new FileFormat(dates, decimal, encoding, name, missingDates, ignoredColumns, labelled);
    }

    public static FileFormat read(Section section) {
        String encoding = section.optionalText("encoding");
        if (encoding != null && !(encoding.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(encoding))) {
            throw section.error("encoding", "must name an encoding such as UTF-8 or windows-1252");
        }
        return new FileFormat(
                section.choice("dates", DateOrder.DETECT),
                section.choice("decimal", DecimalMark.DETECT),
                encoding,
                section.optionalText("sheet"),
                section.hasList("missingDates") ? section.moments("missingDates") : null,
                section.distinctTexts("ignoredColumns"),
                section.choice("labelled", Labelled.DETECT));
    }
}

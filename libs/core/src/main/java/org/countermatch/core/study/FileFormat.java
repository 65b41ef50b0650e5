package org.countermatch.core.study;

import java.nio.charset.Charset;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/** Settings that settle what a file leaves ambiguous. */
public record FileFormat(
        DateOrder dates,
        DecimalMark decimal,
        @Nullable String encoding,
        @Nullable String sheet) {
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

    static FileFormat read(Section section) {
        String encoding = section.optionalText("encoding");
        if (encoding != null && !(encoding.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(encoding))) {
            throw section.error("encoding", "must name an encoding such as UTF-8 or windows-1252");
        }
        return new FileFormat(
                section.choice("dates", DateOrder.DETECT),
                section.choice("decimal", DecimalMark.DETECT),
                encoding,
                section.optionalText("sheet"));
    }
}

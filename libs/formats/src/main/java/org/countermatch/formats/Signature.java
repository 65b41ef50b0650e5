package org.countermatch.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.Locale;
import org.countermatch.core.InvalidInputException;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** Tells a binary format by a file's first bytes. Every table passes through here, so it loads nothing for plain text. */
public final class Signature {
    private static final String SAS = "\0\0\0\0\0\0\0\0\0\0\0\0\u00c2\u00ea\u0081";
    private static final String PORTABLE = "ASCII SPSS PORT FILE";

    private Signature() {}

    /** Null for none of them. One that is known but not read is refused, with the line that converts it. */
    public static DataFile.@Nullable Format of(Source source) throws IOException {
        String head = new String(source.head(128), ISO_8859_1);
        if (head.startsWith(SAS + "`")) {
            return DataFile.Format.SAS;
        }
        int release = stataRelease(head);
        if (release >= 114 && release <= 119) {
            return DataFile.Format.STATA;
        }
        if (release != 0) {
            throw release > 119
                    ? source.error(
                            null,
                            "is a Stata file of format " + release
                                    + ", and 114 to 119 are read; in Stata, run: frunalias, and then: saveold table.dta, version(14)")
                    : refusal(
                            source,
                            "a Stata file of format " + release + ", older than 114",
                            "haven::read_dta(%s)",
                            "dta");
        }
        if ((head.startsWith("$FL2") || head.startsWith("$FL3")) && (head.startsWith("@(#)", 4) || isBinary(head))) {
            return DataFile.Format.SPSS;
        }
        if (head.startsWith("PAR1") && isBinary(head)) {
            return DataFile.Format.PARQUET;
        }
        refuseOthers(source, head);
        return null;
    }

    private static int stataRelease(String head) {
        if (head.startsWith("<stata_dta>")) {
            // A header that is damaged is left for the reader to refuse.
            return head.matches("(?s).{28}1[2-9]\\d<.*") ? Integer.parseInt(head, 28, 31, 10) : 117;
        }
        boolean old = head.length() > 3 && head.charAt(1) <= 2 && head.charAt(2) == 1;
        return old && head.charAt(0) >= 102 && head.charAt(0) <= 115 ? head.charAt(0) : 0;
    }

    private static void refuseOthers(Source source, String head) {
        if (head.startsWith("HEADER RECORD*******LIB")) {
            throw refusal(source, "a SAS transport file (.xpt)", "haven::read_xpt(%s)", "xpt");
        }
        if (head.startsWith("**COMPRESSED** **COMPRESSED**")) {
            throw source.error(null, "is a SAS CPORT file; unpack it with PROC CIMPORT, and send the .sas7bdat");
        }
        if (head.startsWith(SAS)) {
            throw source.error(
                    null,
                    "is a SAS catalog (.sas7bcat), which holds formats but no rows; send the .sas7bdat beside it");
        }
        if (head.startsWith(PORTABLE, 40)) {
            throw refusal(source, "an SPSS portable file (.por)", "haven::read_por(%s)", "por");
        }
        if (head.startsWith("ENCRYPTEDSAV", 8)) {
            throw source.error(null, "is an encrypted SPSS file; save it without a password");
        }
        if (head.startsWith("\u00d0\u00cf\u0011\u00e0")) {
            throw source.error(
                    null,
                    "is an old or encrypted Excel workbook (.xls); save it as xlsx or CSV, or run: "
                            + line(source, "readxl::read_excel(%s)", "xls"));
        }
        if (isBinary(head) && (head.startsWith("ARROW1") || head.startsWith("FEA1"))) {
            throw refusal(source, "a Feather or Arrow file", "arrow::read_feather(%s)", "feather");
        }
        if (isBinary(head) && head.startsWith("PARE")) {
            throw source.error(null, "is encrypted Parquet; write it again without encryption");
        }
        refuseR(source, head);
    }

    private static void refuseR(Source source, String head) {
        String packing = head.startsWith("\u00fd7zXZ\0")
                ? "xz"
                : head.startsWith("BZh") && head.startsWith("1AY&SY", 4) ? "bzip2" : null;
        // What xz and bzip2 hold is not looked into, so there the name has to tell.
        String name = packing == null ? "" : source.name().toLowerCase(Locale.ROOT);
        if (head.startsWith("RDX2\nX\n")
                || head.startsWith("RDX3\nX\n")
                || name.endsWith(".rdata")
                || name.endsWith(".rda")) {
            throw refusal(source, "an R workspace (.RData)", "Filter(is.data.frame, mget(load(%s)))[[1]]", "RData");
        }
        if (head.startsWith("X\n\0\0\0") || name.endsWith(".rds")) {
            throw refusal(source, "an R data file (.rds)", "readRDS(%s)", "rds");
        }
        if (packing != null) {
            throw source.error(
                    null,
                    "is compressed with " + packing + ", and only gzip is read; unpack it with `" + packing
                            + " -d`, or if it is an R data file (.rds), run: " + line(source, "readRDS(%s)", "rds"));
        }
    }

    private static InvalidInputException refusal(Source source, String what, String reader, String extension) {
        return source.error(
                null, "is " + what + ", which is not read; convert it with: " + line(source, reader, extension));
    }

    /** Without scipen, R writes the id 100000 as 1e+05. An upload has no file name, and an odd one is not put in a command. */
    private static String line(Source source, String reader, String extension) {
        String file = source.name().matches("[\\p{L}\\p{N}_ ./-]*\\.\\w+") ? source.name() : "table." + extension;
        return "Rscript -e 'options(scipen=99); write.csv(" + reader.replace("%s", '"' + file + '"')
                + ", \"table.csv\", row.names=FALSE, na=\"\")'";
    }

    /** A text table may have a first column named PAR1, but no control characters. */
    private static boolean isBinary(String head) {
        for (int i = 0; i < head.length(); i++) {
            if (head.charAt(i) < ' ' && "\t\r\n".indexOf(head.charAt(i)) < 0) {
                return true;
            }
        }
        return false;
    }
}

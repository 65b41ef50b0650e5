package org.countermatch.intake.panel;

import java.util.List;
import java.util.regex.Pattern;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;

/** What labs write of their own samples and of failures, in the words of Olink's and Metabolon's files. */
final class LabMarks {
    static final List<String> SAMPLE_TYPE = List.of("SampleType", "Sample_Type", "Sample Type");

    private static final Pattern CONTROL_SAMPLE = Pattern.compile(
            "(?i)(control[ _]?sample|sample[ _]?(control|ctrl)|(neg(ative)?|pos(itive)?|plate)[ _]?(control|ctrl)|IPC|CMTRX|MTRX|PRCS)(?![a-z]).*");
    private static final Pattern CONTROL_ASSAY =
            Pattern.compile("(?i)(inc(ubation)?|det(ection)?|ext(ension)?|amp(lification)?)[ _](control|ctrl).*");
    private static final Pattern FAILED = Pattern.compile("(?i)fail(ed)?|excluded");
    private static final Pattern WARNED = Pattern.compile("(?i)(manual[ _])?warn(ing)?");

    private LabMarks() {}

    /** Of a sample's name, or of its type. A type of plain "control" may be the study's own controls. */
    static boolean isControlSample(String text) {
        return CONTROL_SAMPLE.matcher(text).matches();
    }

    /** Of an assay's name, or of its type. */
    static boolean isControlAssay(String text) {
        return CONTROL_ASSAY.matcher(text).matches();
    }

    static boolean isFailure(String flag) {
        return FAILED.matcher(flag).matches();
    }

    static boolean isWarning(String flag) {
        return WARNED.matcher(flag).matches();
    }

    /** The first of some columns that a table has. */
    static Column column(Table table, List<String> names) {
        return table.optional(names.stream().filter(table::has).findFirst().orElse(names.get(0)), Column.Kind.TEXT);
    }
}

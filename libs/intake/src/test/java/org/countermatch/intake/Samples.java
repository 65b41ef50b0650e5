package org.countermatch.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.io.Source;

/** Studies and tables as text. */
public final class Samples {
    static final String STUDY = """
            seed: 1
            variables:
              town: {type: category}
              dose: {type: number}
              assay: {type: number, measured: true}
              job: {type: history, initial: 0}
              dust: {type: cumulative, exposure: silica}
            design: {type: counterMatching, by: town}
            """;

    private Samples() {}

    public static Source source(String text) {
        return Source.of("t.csv", text.getBytes(UTF_8));
    }

    public static Study study(String more) {
        return StudyFiles.read(source(STUDY + more), "test");
    }

    public static List<Amendment> amendments(TableAmendments reports) {
        return reports.reports().stream().map(SourcedAmendment::amendment).toList();
    }

    public static List<String> errors(Runnable reading) {
        return catchThrowableOfType(InvalidInputException.class, reading::run).errors().stream()
                .map(InputError::toString)
                .toList();
    }

    public static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    /** A subjects table as the command reads it. */
    public static Extract offline(Study study, Source subjects) {
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study, subjects);
        return extract;
    }
}

package org.countermatch.tables;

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

/** Studies and tables as text. */
final class Samples {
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

    static Source source(String text) {
        return Source.of("t.csv", text.getBytes(UTF_8));
    }

    static Study study(String more) {
        return StudyFiles.read(source(STUDY + more), "test");
    }

    static List<Amendment> amendments(Reports reports) {
        return reports.reports().stream().map(Report::amendment).toList();
    }

    static List<String> errors(Runnable reading) {
        return catchThrowableOfType(InvalidInputException.class, reading::run).errors().stream()
                .map(InputError::toString)
                .toList();
    }

    static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    /** A subjects table as the command reads it. */
    static Extract offline(Study study, Source subjects) {
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study, subjects);
        return extract;
    }
}

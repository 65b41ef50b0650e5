package org.countermatch.cli.offline;

import java.nio.file.Path;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Study;
import org.countermatch.intake.StudyFiles;
import picocli.CommandLine.Parameters;

/** The first argument of the offline commands that take a study. */
final class StudyFile {
    @Parameters(index = "0", paramLabel = "STUDY", description = "The study file, in JSON or YAML.")
    Path file = Path.of("");

    Study read() {
        return StudyFiles.read(file, "study");
    }

    /** For the commands that fit. */
    void requireModels(Study study) {
        if (study.models().isEmpty()) {
            throw new InvalidInputException(
                    file + ": there is nothing to fit; add models, such as {main: {formula: dose + age}}");
        }
    }
}

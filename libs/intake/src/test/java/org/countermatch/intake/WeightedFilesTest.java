package org.countermatch.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.intake.Samples.amendments;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.countermatch.core.study.Study;
import org.countermatch.intake.draft.Hints;
import org.countermatch.intake.draft.StudyDraft;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;

/** Files that declare weights of their own. They are built here by the formats' specifications, since haven writes neither kind. */
class WeightedFilesTest {
    private static final Study STUDY = StudyFiles.read(source("design: {type: simple, controls: 1}"), "test");
    private static final List<String> NAMES = List.of("id", "exit", "event", "n");

    private static ByteBuffer buffer() {
        return ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static byte[] padded(String text, int width) {
        return Arrays.copyOf(text.getBytes(UTF_8), width);
    }

    private static Source withRows(ByteBuffer file, double weight) {
        DoubleStream.of(1, 5, 1, 1, 2, 6, 0, weight).forEach(file::putDouble);
        return Source.of("t", Arrays.copyOf(file.array(), file.position()));
    }

    private static Source spss(double weight) {
        ByteBuffer file = buffer().put(padded("$FL2@(#) SPSS DATA FILE", 64));
        file.putInt(2).putInt(4).putInt(0).putInt(4).putInt(2).putDouble(100).position(176);
        NAMES.forEach(name -> file.putInt(2)
                .putInt(0)
                .putInt(0)
                .putInt(0)
                .putInt(0x050802)
                .putInt(0x050802)
                .put("%-8s".formatted(name).getBytes(UTF_8)));
        return withRows(file.putInt(999).putInt(0), weight);
    }

    /** In format 114. */
    private static Source stata(String characteristic, double weight) {
        ByteBuffer file = buffer().put(new byte[] {114, 2, 1, 0})
                .putShort((short) 4)
                .putInt(2)
                .put(new byte[81 + 18])
                .putInt(-1);
        NAMES.forEach(name -> file.put(padded(name, 33)));
        file.put(new byte[2 * 5]);
        NAMES.forEach(name -> file.put(padded("%9.0g", 49)));
        file.put(new byte[4 * (33 + 81)]);
        file.put((byte) 1)
                .putInt(68)
                .put(padded("_dta", 33))
                .put(padded(characteristic, 33))
                .put(padded("n", 2));
        return withRows(file.put(new byte[5]), weight);
    }

    @Test
    void weightsAreRefusedUntilTheStudyIgnoresThem() {
        for (Source file : List.of(spss(40), stata("st_wv", 40), stata("_svy_wvar", 40))) {
            assertThat(errors(() -> Intake.SUBJECTS.read(STUDY, file)))
                    .singleElement()
                    .asString()
                    .contains("row 2: the file weights its rows by \"n\"", "format.ignoredColumns");
            assertThat(amendments(Intake.SUBJECTS.read(STUDY.with("n", "format", "ignoredColumns"), file)))
                    .hasSize(2);
            assertThat(StudyDraft.of(file, "t", Hints.EMPTY).warnings())
                    .anyMatch(warning -> warning.contains("weights its rows"));
        }
    }

    @Test
    void weightsOfOneAndOtherNotesChangeNothing() {
        for (Source file : List.of(spss(1), stata("st_wv", 1), stata("st_id", 40))) {
            assertThat(Intake.SUBJECTS.read(STUDY, file).reading().warnings()).isEmpty();
        }
    }
}

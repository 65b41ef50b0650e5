package org.countermatch.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files with {@link Damage} are read or refused, and never run a small heap out of memory. */
class DamagedFilesTest {
    @TempDir
    Path folder;

    @Test
    void damagedFilesAreRefusedUnderASmallHeap() throws Exception {
        damage(samples(), 25);
    }

    @Test
    @Tag("long")
    void thousandsOfDamagedFilesAreRefusedUnderASmallHeap() throws Exception {
        damage(samples(), 250);
    }

    /** Only SAS itself writes compressed and deleted rows. */
    @Test
    @Tag("long")
    void damagedPublicFilesAreRefusedToo() throws Exception {
        Path shared = Path.of("../../../shared/stat-files");
        assertThat(Files.exists(shared) || System.getenv("CI") == null)
                .as("CI needs " + shared)
                .isTrue();
        assumeTrue(Files.exists(shared), "skipped without " + shared);
        damage(
                Stream.of(
                                "sas/pandas-test9.sas7bdat",
                                "sas/pandas-test14.sas7bdat",
                                "sas/parso-comp_deleted.sas7bdat",
                                "parquet/apache-datapage_v2.snappy.parquet",
                                "parquet/apache-delta_encoding_optional_column.parquet")
                        .map(shared::resolve)
                        .toList(),
                250);
    }

    private static List<Path> samples() throws IOException {
        List<Path> files = new ArrayList<>(BinaryFilesTest.cohorts());
        Stream.of("texts.sav", "texts.dta", "types.parquet")
                .map(BinaryFilesTest.FILES::resolve)
                .forEach(files::add);
        return files;
    }

    private void damage(List<Path> files, int trials) throws Exception {
        List<String> arguments = new ArrayList<>(List.of("1", "" + trials));
        files.forEach(file -> arguments.add(file.toString()));
        assertThat(SmallHeap.run(folder, Damage.class, arguments)).containsPattern("refused \\d{3}");
    }
}

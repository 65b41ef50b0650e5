package org.countermatch.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mozilla.universalchardet.UniversalDetector;

class TextTest {
    /** A table has a few words many times over, which is not the prose that a general detector expects. */
    @ParameterizedTest
    @CsvSource({
        "windows-1252, 20–29, 30–39",
        "windows-1252, Größe, Gewicht",
        "windows-1252, O’Brien, Kelly",
        "windows-31j, 喫煙, 非喫煙",
        "UTF-16LE, Zürich, Bern"
    })
    void ordinaryLevelsAreReadRightlyWhereTheUsualLibraryGarblesThem(String encoding, String one, String other)
            throws IOException {
        String table = IntStream.range(0, 500)
                .mapToObj(row -> row + "," + (row % 2 == 0 ? one : other) + "\n")
                .collect(Collectors.joining("", "id,level\n", ""));
        byte[] bytes = table.getBytes(encoding);
        assertThat(new Text(Source.of("t.csv", bytes), null).head(table.length()))
                .isEqualTo(table);
        assertThat(new String(bytes, Charset.forName(UniversalDetector.detectCharset(new ByteArrayInputStream(bytes)))))
                .isNotEqualTo(table);
    }
}

package org.countermatch.formats.binary;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecoderTest {
    private final List<String> warnings = new ArrayList<>();

    private String field(String declared, byte[] text, int width) {
        Decoder decoder = new Decoder(null, warnings::add);
        decoder.declare(declared);
        return decoder.padded(Arrays.copyOf(text, width));
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, Tromsø, 6, Troms", "UTF-8, Łódź, 6, Łód", "UTF-8, 東京都, 8, 東京", "windows-31j, 東京都, 5, 東京"})
    void textThatItsFieldCutsWithinACharacterLosesOnlyThat(String encoding, String text, int width, String left) {
        assertThat(field(encoding, text.getBytes(Charset.forName(encoding)), width))
                .isEqualTo(left);
        assertThat(warnings).isEmpty();
    }

    @Test
    void aLastLetterInAnotherEncodingIsNotTakenForACut() {
        assertThat(field("UTF-8", "café".getBytes(Charset.forName("windows-1252")), 8))
                .isEqualTo("café");
        assertThat(warnings).hasSize(1);
    }
}

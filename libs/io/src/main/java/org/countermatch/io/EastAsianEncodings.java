package org.countermatch.io;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells the two-byte encodings in which East Asian Windows saves CSV. A file is in one if all of it decodes, and most of
 * its different characters are everyday ones that do not stand inside Latin words, as an accented letter would.
 */
final class EastAsianEncodings {
    private static final double EVERYDAY_SHARE = 0.7;

    /** {@code everyday} takes a character's two bytes. */
    private record Encoding(String name, IntPredicate everyday) {}

    private static final List<Encoding> ENCODINGS = List.of(
            new Encoding("windows-31j", code -> code >= 0x8140 && code < 0x9873),
            new Encoding(
                    "GBK",
                    code -> (code & 0xff) > 0xa0
                            && ((code >= 0xb0a1 && code < 0xd7fa) || (code >= 0xa1a1 && code < 0xa400))));

    private EastAsianEncodings() {}

    /**
     * Null if the file is in none of them.
     *
     * @param western whether it can be read as Windows-1252, in which a quotation mark and a letter are Shift JIS too
     */
    static @Nullable Charset of(Source source, boolean western) throws IOException {
        for (Encoding encoding : ENCODINGS) {
            if (Charset.isSupported(encoding.name()) && fits(source, encoding, western)) {
                return Charset.forName(encoding.name());
            }
        }
        return null;
    }

    private static boolean fits(Source source, Encoding encoding, boolean western) throws IOException {
        Charset charset = Charset.forName(encoding.name());
        BitSet all = new BitSet();
        BitSet apart = new BitSet();
        BitSet inRuns = new BitSet();
        try (Reader reader = new InputStreamReader(source.open(), charset.newDecoder())) {
            char before = ' ';
            char current = ' ';
            for (CharBuffer buffer = CharBuffer.allocate(1 << 16); reader.read(buffer.clear()) >= 0; ) {
                for (buffer.flip(); buffer.hasRemaining(); ) {
                    char after = buffer.get();
                    if (current > 0x7f) {
                        all.set(current);
                        apart.set(current, apart.get(current) || !(isLatin(before) || isLatin(after)));
                        inRuns.set(current, inRuns.get(current) || before > 0x7f || after > 0x7f);
                    }
                    before = current;
                    current = after;
                }
            }
        } catch (CharacterCodingException another) {
            return false;
        }
        long everyday = all.stream()
                .filter(character -> {
                    byte[] bytes = Character.toString(character).getBytes(charset);
                    return bytes.length == 2
                            && encoding.everyday().test((bytes[0] & 0xff) << 8 | (bytes[1] & 0xff))
                            && (inRuns.get(character) || (apart.get(character) && (!western || bytes[1] < 0)));
                })
                .count();
        return everyday > 0 && everyday >= EVERYDAY_SHARE * all.cardinality();
    }

    private static boolean isLatin(char c) {
        return c < 0x80 && Character.isLetter(c);
    }
}

package org.countermatch.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A source as text, in the encoding that it marks or that its bytes show. General detectors go by the letters of prose, and misread ordinary
 * tables: {@code TextTest} has juniversalchardet take the level 20–29 for Chinese.
 */
public final class Text {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final String NOT_WINDOWS_1252 = "\u0081\u008d\u008f\u0090\u009d";
    private static final char BYTE_ORDER_MARK = '\uFEFF';

    private final Source source;
    private final Charset charset;
    private final boolean guessed;

    /** A byte-order mark comes first, then the setting, then UTF-8 if every byte fits it, then what the bytes look like. */
    public Text(Source source, @Nullable String encoding) throws IOException {
        this.source = source;
        Charset marked = marked(source.head(4));
        charset = marked != null ? marked : encoding != null ? Charset.forName(encoding) : unmarked(source);
        guessed = marked == null && encoding == null && !charset.equals(UTF_8);
    }

    /** The encoding's name if it was only assumed, because the file is not UTF-8. */
    public @Nullable String assumed() {
        return !guessed
                ? null
                : charset.equals(WINDOWS_1252) ? "Windows-1252" : charset.name().replace("windows-31j", "Shift JIS");
    }

    public BufferedReader open() throws IOException {
        BufferedReader reader = new BufferedReader(new InputStreamReader(source.open(), charset.newDecoder()), 1 << 16);
        do {
            reader.mark(1);
        } while (reader.read() == BYTE_ORDER_MARK);
        reader.reset();
        return reader;
    }

    public String head(int length) throws IOException {
        try (Reader reader = open()) {
            CharBuffer buffer = CharBuffer.allocate(length);
            int read = 0;
            while (read >= 0 && buffer.hasRemaining()) {
                read = reader.read(buffer);
            }
            return buffer.flip().toString();
        }
    }

    /** Without the padding that spreadsheets and web pages leave, and with one spelling of each accent. */
    public static String clean(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isPadding(text.charAt(start))) {
            start++;
        }
        while (end > start && isPadding(text.charAt(end - 1))) {
            end--;
        }
        String trimmed = text.substring(start, end);
        for (int i = 0; i < trimmed.length(); i++) {
            if (trimmed.charAt(i) >= 0x300) {
                return Normalizer.normalize(trimmed, Normalizer.Form.NFC);
            }
        }
        return trimmed;
    }

    /** The form in which names are compared. */
    public static String fold(String name) {
        return clean(name).toLowerCase(Locale.ROOT);
    }

    private static boolean isPadding(char c) {
        return c <= ' ' || (c >= 0xa0 && (Character.isSpaceChar(c) || c == 0x200b || c == BYTE_ORDER_MARK));
    }

    private static @Nullable Charset marked(byte[] head) {
        String hex = HexFormat.of().formatHex(head);
        if (hex.startsWith("efbbbf")) {
            return UTF_8;
        }
        if (hex.equals("fffe0000") || hex.equals("0000feff")) {
            return Charset.forName(hex.startsWith("ff") ? "UTF-32LE" : "UTF-32BE");
        }
        // Without a mark, UTF-16 shows in the zero bytes of a Latin header.
        if (hex.startsWith("fffe") || hex.matches("(?!00)..00..00")) {
            return StandardCharsets.UTF_16LE;
        }
        return hex.startsWith("feff") || hex.matches("00(?!00)..00..") ? StandardCharsets.UTF_16BE : null;
    }

    /** A file with both UTF-8 and other bytes is refused, since either reading would garble some of its rows. */
    private static Charset unmarked(Source source) throws IOException {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer bytes = ByteBuffer.allocate(1 << 16);
        CharBuffer chars = CharBuffer.allocate(1 << 16);
        long total = 0;
        long valid = 0;
        long invalid = 0;
        boolean undefined = false;
        try (InputStream in = source.open()) {
            for (int read = 0; read >= 0; bytes.compact()) {
                read = in.read(bytes.array(), bytes.position(), bytes.remaining());
                bytes.position(bytes.position() + Math.max(read, 0)).flip();
                total += Math.max(read, 0);
                if (total > Limits.TABLE_BYTES) {
                    throw source.error(null, "is larger than " + (Limits.TABLE_BYTES >> 30) + " GiB; send it in parts");
                }
                for (CoderResult result = CoderResult.OVERFLOW; !result.isUnderflow(); ) {
                    int before = bytes.position();
                    result = decoder.decode(bytes, chars.clear(), read < 0);
                    valid += bytes.position() - before - chars.position();
                    if (result.isError()) {
                        invalid++;
                        undefined |= NOT_WINDOWS_1252.indexOf(bytes.get(bytes.position()) & 0xff) >= 0;
                        bytes.position(bytes.position() + result.length());
                    }
                }
            }
        }
        if (invalid == 0) {
            return UTF_8;
        }
        // A few pairs of Windows-1252 letters are valid UTF-8 by chance.
        boolean western = valid * 20 <= invalid;
        Charset eastern = EastAsianEncodings.of(source, western && !undefined);
        if (eastern == null && !western) {
            throw source.error(
                    null,
                    valid > invalid
                            ? "mixes UTF-8 with another encoding; save it as UTF-8, or for a table set format.encoding"
                            : "is not UTF-8 throughout, and its encoding cannot be told; save it as UTF-8, or for a table set"
                                    + " format.encoding, such as Big5, EUC-KR, EUC-JP or GB18030");
        }
        return eastern == null ? WINDOWS_1252 : eastern;
    }
}

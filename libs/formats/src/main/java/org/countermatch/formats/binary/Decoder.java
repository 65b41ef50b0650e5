package org.countermatch.formats.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A file's text: in the encoding that it declares, else in that of the setting, else UTF-8 if it fits, else Windows-1252. */
public final class Decoder {
    private final @Nullable Charset setting;
    private final Consumer<String> warn;
    private @Nullable Charset declared;

    public Decoder(@Nullable String setting, Consumer<String> warn) {
        this.setting = setting == null ? null : Charset.forName(setting);
        this.warn = warn;
    }

    /** A name that Java does not know declares nothing. */
    public void declare(String name) {
        if (name.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(name)) {
            declared = Charset.forName(name);
        }
    }

    /** A decoder for a column that declares its own encoding. */
    public Decoder declaring(String name) {
        Decoder decoder = new Decoder(setting == null ? null : setting.name(), warn);
        decoder.declare(name);
        return decoder;
    }

    /** A field of a fixed width, whose text ends at a zero byte or is padded with spaces. */
    public String padded(byte[] bytes, int start, int width) {
        int length = 0;
        while (length < width && bytes[start + length] != 0) {
            length++;
        }
        while (length > 0 && bytes[start + length - 1] == ' ') {
            length--;
        }
        return text(bytes, start, length == width ? withoutCutCharacter(bytes, start, length) : length);
    }

    /** A program cuts text to its field by bytes, which can leave the start of a character. Returns the length before that. */
    private int withoutCutCharacter(byte[] bytes, int start, int length) {
        if (declared == null || length == 0 || bytes[start + length - 1] >= 0) {
            return length;
        }
        ByteBuffer rest = ByteBuffer.wrap(bytes, start, length);
        return declared.newDecoder()
                        .decode(rest, CharBuffer.allocate(length), false)
                        .isError()
                ? length
                : length - rest.remaining();
    }

    public String padded(byte[] bytes) {
        return padded(bytes, 0, bytes.length);
    }

    public String text(byte[] bytes, int start, int length) {
        for (int i = start; i < start + length; i++) {
            if (bytes[i] < 0) {
                return beyondAscii(ByteBuffer.wrap(bytes, start, length));
            }
        }
        return new String(bytes, start, length, ISO_8859_1);
    }

    private String beyondAscii(ByteBuffer bytes) {
        String text = decode(declared, bytes);
        if (text != null) {
            // SAS declares its session's encoding, whatever bytes it was given.
            String utf8 = !UTF_8.equals(declared) && text.length() == bytes.remaining() ? decode(UTF_8, bytes) : null;
            if (utf8 != null && UTF_8.equals(setting)) {
                return utf8;
            }
            if (utf8 != null) {
                warn.accept("it declares " + declared + ", and was read so, but some of its text looks like UTF-8;"
                        + " if it is, set format.encoding to UTF-8.");
            }
            return text;
        }
        text = decode(setting != null ? setting : UTF_8, bytes);
        if (text != null) {
            return text;
        }
        Charset expected = setting != null ? setting : declared != null ? declared : UTF_8;
        warn.accept("some of its text is not " + expected
                + ", and was read as Windows-1252; if that is wrong, set format.encoding in the study.");
        return Charset.forName("windows-1252").decode(bytes).toString();
    }

    private static @Nullable String decode(@Nullable Charset charset, ByteBuffer bytes) {
        try {
            return charset == null
                    ? null
                    : charset.newDecoder().decode(bytes.duplicate()).toString();
        } catch (CharacterCodingException e) {
            return null;
        }
    }
}

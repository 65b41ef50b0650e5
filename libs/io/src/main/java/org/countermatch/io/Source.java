package org.countermatch.io;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** A user's file. It can be opened again and again, since its encoding and conventions are found by reading ahead. */
public final class Source {
    /** Opens the content from its start. */
    public interface Bytes {
        InputStream open() throws IOException;
    }

    private final String name;
    private final Bytes bytes;
    private final @Nullable Path file;
    private final long limit;

    private final boolean exported;

    private Source(String name, Bytes bytes, @Nullable Path file, long limit) {
        this(name, bytes, file, limit, false);
    }

    private Source(String name, Bytes bytes, @Nullable Path file, long limit, boolean exported) {
        this.exported = exported;
        this.name = name;
        this.bytes = bytes;
        this.file = file;
        this.limit = limit;
    }

    /** The name is what messages call it. */
    public static Source of(String name, Path file) {
        return new Source(name, () -> Files.newInputStream(file), file, Limits.TABLE_BYTES);
    }

    public static Source opening(String name, Bytes content) {
        return new Source(name, content, null, Limits.TABLE_BYTES);
    }

    public static Source of(String name, byte[] content) {
        return new Source(name, () -> new ByteArrayInputStream(content), null, Limits.TABLE_BYTES);
    }

    /** A file named on a command line, which may be a pipe. */
    public static Source of(Path file) {
        Source source = of(file.toString(), file);
        if (!Files.exists(file) || Files.isDirectory(file)) {
            throw source.error(null, Files.exists(file) ? "is a folder, not a file" : "there is no such file");
        }
        try {
            return Files.isRegularFile(file) ? source : of(source.name, readPipe(file));
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }

    /** This source, unless it has more than so many bytes once decompressed, or is a workbook that could inflate to more. */
    public Source atMost(int size) {
        try {
            byte[] content = head(size + 1);
            if (content.length > (content.length > 1 && content[0] == 'P' && content[1] == 'K' ? size / 8 : size)) {
                throw error(
                        null,
                        "is larger than the " + (size >> 20) + " MiB, or " + (size >> 23)
                                + " MiB of xlsx, that this route takes");
            }
            return new Source(name, bytes, file, size);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** This source as a table of an export. That has to give the sets of its revision, so each value is taken as it was stored. */
    public Source exported() {
        return new Source(name, bytes, file, limit, true);
    }

    public boolean isExported() {
        return exported;
    }

    public String name() {
        return name;
    }

    /** The content, decompressed if it is gzip. */
    public InputStream open() throws IOException {
        InputStream in = new BufferedInputStream(bytes.open(), 1 << 16);
        in.mark(2);
        boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
        in.reset();
        return gzip ? new GZIPInputStream(in, 1 << 16) : in;
    }

    /** The most bytes that a format with compression of its own may expand to. */
    public long limit() {
        return limit;
    }

    /** The file that holds the content as it is, if one does. */
    public @Nullable Path plainFile() throws IOException {
        try (InputStream in = open()) {
            return in instanceof GZIPInputStream ? null : file;
        }
    }

    /** The bytes of the content, decompressed if it is gzip. Counting them takes a reading. */
    public long size() {
        try (InputStream in = open()) {
            return in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    public byte[] head(int length) throws IOException {
        try (InputStream in = open()) {
            return in.readNBytes(length);
        }
    }

    public InvalidInputException error(@Nullable Long row, String message) {
        return new InvalidInputException(new InputError(name, row, null, message));
    }

    public InvalidInputException unreadable(Throwable cause) {
        if (cause instanceof CharacterCodingException) {
            return error(
                    null, "is not text in the encoding that it marks or that format.encoding names; save it as UTF-8");
        }
        if (cause instanceof EOFException || cause instanceof ZipException) {
            return error(null, "is damaged or cut short; send it again");
        }
        return error(null, "cannot be read (" + cause.getClass().getSimpleName() + ")");
    }

    private static byte[] readPipe(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            ByteArrayOutputStream content = new ByteArrayOutputStream();
            in.transferTo(content);
            return content.toByteArray();
        }
    }
}

package org.countermatch.formats;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.io.Source;

/** A source as the binary formats read it. */
public record SourceContent(Source source) implements DataFile.Content {
    private static final int SMALL = 1 << 20;

    @Override
    public InputStream stream() throws IOException {
        return source.open();
    }

    @Override
    public long limit() {
        return source.limit();
    }

    /** Unless it is small, what is not a plain file is copied to a temporary one, which goes when the channel is closed. */
    @Override
    public SeekableByteChannel channel() throws IOException {
        Path plain = source.plainFile();
        if (plain != null) {
            return Files.newByteChannel(plain);
        }
        byte[] head = source.head(SMALL);
        if (head.length < SMALL) {
            return new SeekableInMemoryByteChannel(head);
        }
        SeekableByteChannel copy = temporary();
        try (InputStream in = source.open()) {
            OutputStream out = Channels.newOutputStream(copy);
            for (int read = in.read(head); read >= 0; read = in.read(head)) {
                out.write(head, 0, read);
                if (copy.position() > limit()) {
                    throw source.error(null, "is larger than " + (limit() >> 20) + " MiB; send it in parts");
                }
            }
            return copy;
        } catch (IOException | RuntimeException e) {
            copy.close();
            throw e;
        }
    }

    private SeekableByteChannel temporary() throws IOException {
        try {
            return Files.newByteChannel(
                    Files.createTempFile("countermatch", null),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (FileSystemException e) {
            throw source.error(null, "has to be unpacked, but the temporary folder cannot be written to");
        }
    }
}

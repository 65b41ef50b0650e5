package org.countermatch.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary file that is written once and read often. It has no name, so not even a killed process leaves people's data behind. */
public final class Spool implements Closeable {
    /** Not a channel, which an interrupted reader would close. */
    private final RandomAccessFile file;

    public Spool() throws IOException {
        Path name = Files.createTempFile("countermatch", null);
        try {
            file = new RandomAccessFile(name.toFile(), "rw");
        } finally {
            Files.delete(name);
        }
    }

    /** Starts anew. The stream is not buffered, and need not be closed. */
    public OutputStream rewrite() throws IOException {
        file.setLength(0);
        return new OutputStream() {
            @Override
            public void write(int one) throws IOException {
                file.write(one);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                file.write(bytes, offset, length);
            }
        };
    }

    public long size() throws IOException {
        return file.length();
    }

    public InputStream open() {
        return new InputStream() {
            private long position;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int read = readAt(position, buffer, offset, length);
                position += Math.max(read, 0);
                return read;
            }
        };
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private synchronized int readAt(long position, byte[] buffer, int offset, int length) throws IOException {
        file.seek(position);
        return file.read(buffer, offset, length);
    }
}

package org.countermatch.cli.stack;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.stream.Stream;
import org.countermatch.cli.command.CommandException;
import org.countermatch.core.InvalidInputException;

/** The stack's folder, held by one run at a time. What is secret or personal in it only its owner can read. */
final class DataFolder implements Closeable {
    private final Path root;
    private final FileChannel lock;

    DataFolder(Path folder) throws IOException {
        root = folder.toAbsolutePath().normalize();
        if (Files.isRegularFile(root)) {
            throw new InvalidInputException(folder + " is a file; --data needs a folder");
        }
        Files.createDirectories(root);
        lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (lock.tryLock() == null) {
            lock.close();
            throw new CommandException("another stack is running on " + root);
        }
    }

    Path file(String name) {
        return root.resolve(name);
    }

    Path folder(String name) throws IOException {
        return Files.createDirectories(
                root.resolve(name), PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** A reader sees the old content or the new, never a part. */
    Path write(String name, String content) throws IOException {
        // A temporary file is created for its owner only.
        Path draft = Files.writeString(Files.createTempFile(root, name, null), content, StandardOpenOption.SYNC);
        return Files.move(draft, file(name), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Deletes a folder and all in it, if it is there. */
    static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}

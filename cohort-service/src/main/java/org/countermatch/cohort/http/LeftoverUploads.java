package org.countermatch.cohort.http;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/** The first release kept uploads in files with names, and left them if it was killed. */
@ApplicationScoped
class LeftoverUploads {
    /** No upload lasts as long as these are old. */
    static void remove(@Observes StartupEvent event) throws IOException {
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(Path.of(System.getProperty("java.io.tmpdir")), "countermatch-upload*")) {
            for (Path file : files) {
                if (file.toFile().lastModified()
                                < Instant.now().minus(Duration.ofHours(2)).toEpochMilli()
                        && Files.isWritable(file)) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }
}

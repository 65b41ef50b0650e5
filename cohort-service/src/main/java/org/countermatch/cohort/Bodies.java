package org.countermatch.cohort;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import org.countermatch.tables.Source;
import org.countermatch.tables.Spool;
import org.countermatch.web.Admission;

/** A request's body as a table. It goes to a file first, so that a slow sender holds neither memory nor a study's lock. */
@ApplicationScoped
class Bodies {
    private final Admission admission;

    Bodies(Admission admission) {
        this.admission = admission;
    }

    <T> T read(String name, InputStream body, Function<Source, T> use) throws IOException {
        try (Spool spool = new Spool()) {
            OutputStream out = spool.rewrite();
            byte[] buffer = new byte[1 << 16];
            long total = 0;
            for (int read = body.read(buffer); read >= 0; read = body.read(buffer)) {
                total += read;
                if (total > admission.maxUpload()) {
                    throw admission.tooLarge().toException();
                }
                out.write(buffer, 0, read);
            }
            return use.apply(Source.opening(name, spool::open));
        }
    }

    /** The first release kept uploads in files with names, and left them if it was killed. No upload lasts as long as these are old. */
    static void removeLeftovers(@Observes StartupEvent event) throws IOException {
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

package org.countermatch.cli.stack;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.countermatch.io.json.Json;

/** Keeps track of a stack's processes on disk, so that the next run can end those of one that was killed outright. */
final class Leftovers {
    private static final String FILE = "processes.json";

    /** A process is known by its id together with its start, since ids are used again. */
    record Started(Map<Long, Long> processes) {}

    private Leftovers() {}

    static void record(DataFolder data, List<Process> running) throws IOException {
        Map<Long, Long> started = new TreeMap<>();
        running.forEach(process -> started.put(process.pid(), start(process.toHandle())));
        data.write(FILE, Json.write(new Started(started)));
    }

    static void end(DataFolder data) throws IOException {
        if (!Files.exists(data.file(FILE))) {
            return;
        }
        List<CompletableFuture<ProcessHandle>> exits = new ArrayList<>();
        Json.read(Files.readString(data.file(FILE)), Started.class)
                .processes()
                .forEach((pid, started) -> ProcessHandle.of(pid)
                        // The system's clock for starts wavers by up to a second.
                        .filter(process -> started > 0 && Math.abs(start(process) - started) <= 1000)
                        .ifPresent(process -> {
                            process.destroyForcibly();
                            exits.add(process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS));
                        }));
        exits.forEach(CompletableFuture::join);
        Files.delete(data.file(FILE));
    }

    private static long start(ProcessHandle process) {
        return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
    }
}

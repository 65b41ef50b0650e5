package org.countermatch.sources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.countermatch.sources.testing.BulkServer;
import org.junit.jupiter.api.Test;

class StoppedProgramIT {
    @Test
    void aProgramThatIsStoppedLeavesNoExportBehind() throws Exception {
        try (BulkServer server = new BulkServer(BulkServer.Login.ELLIPTIC)) {
            server.working = true;
            Process reading = ReadingProgram.start(server.url(), server.credentials());
            try {
                await().atMost(Duration.ofMinutes(2)).until(() -> !reading.isAlive() || server.waits.get() > 0);
            } finally {
                reading.destroy();
            }
            reading.waitFor();
            assertThat(server.released).hasValue(1);
            assertThat(server.faults).isEmpty();
        }
    }
}

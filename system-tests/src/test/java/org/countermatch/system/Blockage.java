package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

/**
 * Brings a release's stack to a halt from its far end, so that a revision is left in every place where one can wait. It
 * holds the locks that another replica would hold, and stops services; it writes nothing itself. Only releases are halted
 * so, and today's code need not have these tables and locks.
 */
final class Blockage implements AutoCloseable {
    private final List<Api> studies;
    private final Map<String, ProcessHandle> processes = new LinkedHashMap<>();
    private final List<Connection> locks = new ArrayList<>();

    Blockage(List<Api> studies) {
        this.studies = studies;
        for (String name :
                List.of("gateway", "cohort-service", "sampler-service", "fitter-service", "kafka", "postgres")) {
            processes.put(name, Stack.process(name));
        }
        // It would start again what is stopped here.
        Stack.killOutright();
    }

    /** Asks for seven writes to each study, by number. Afterwards only the feed's topic takes anything. */
    void fill(IntConsumer write) throws SQLException {
        awaitEmptyOutbox("fitter");
        holdOutbox("fitter");
        write.accept(0);
        studies.forEach(Api::fitted);

        holdInbox("fitter");
        write.accept(1);
        awaitInbox("fitter");

        stop("fitter-service");
        write.accept(2);
        studies.forEach(Api::sampled);
        awaitEmptyOutbox("sampler");

        holdOutbox("sampler");
        write.accept(3);
        studies.forEach(Api::sampled);

        holdInbox("sampler");
        write.accept(4);
        awaitInbox("sampler");

        stop("sampler-service");
        write.accept(5);
        awaitEmptyOutbox("cohort");

        holdOutbox("cohort");
        write.accept(6);
        stop("cohort-service");

        for (String database : List.of("cohort", "sampler", "fitter")) {
            assertThat(number(database, "select count(distinct key) from outbox"))
                    .as("studies in the %s outbox", database)
                    .isEqualTo(studies.size());
        }
        awaitInbox("sampler");
        awaitInbox("fitter");
    }

    /** Ends every process of the stack. PostgreSQL waits for its clients, so the locks go before it does. */
    @Override
    public void close() throws SQLException {
        processes.keySet().stream().filter(name -> !name.equals("postgres")).forEach(this::stop);
        for (Connection lock : locks) {
            lock.close();
        }
        stop("postgres");
    }

    private void holdOutbox(String database) throws SQLException {
        hold(database, "1");
    }

    private void holdInbox(String database) throws SQLException {
        for (Api study : studies) {
            hold(database, "2, hashtext('" + study.id() + "')");
        }
    }

    private void hold(String database, String key) throws SQLException {
        Connection connection = Databases.connect(database);
        locks.add(connection);
        try (Statement statement = connection.createStatement()) {
            statement.execute("select pg_advisory_lock(" + key + ")");
        }
    }

    private void awaitInbox(String database) {
        String waiting =
                "select count(*) from inbox i join inbox_position p using (study) where closes and i.revision > p.revision";
        await().atMost(Stack.PATIENCE).until(() -> number(database, waiting) == studies.size());
    }

    private static void awaitEmptyOutbox(String database) {
        await().atMost(Stack.PATIENCE).until(() -> number(database, "select count(*) from outbox") == 0);
    }

    private void stop(String name) {
        ProcessHandle process = processes.get(name);
        process.destroy();
        // An orphan that nobody reaps stays alive, but has no command.
        await().atMost(Stack.PATIENCE).until(() -> process.info().command().isEmpty());
    }

    private static long number(String database, String query) throws SQLException {
        try (Connection connection = Databases.connect(database);
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(query)) {
            row.next();
            return row.getLong(1);
        }
    }
}

package org.countermatch.service.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.countermatch.core.Redacted;
import org.countermatch.service.work.Loop;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A replica's heartbeat, on a connection that it keeps. If the database does not answer it, the replica drops all its
 * connections, and so its workers start again. If another replica's stops, this one ends that replica's transactions, and so
 * frees their locks. No timeout of PostgreSQL's does that during a COPY, or tells a long draw from a lost replica.
 */
public final class DatabaseWatch extends Loop {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseWatch.class);
    private static final int SILENT_SECONDS = 15;

    /** It waits for no standby, since the primary is there all the same. */
    private static final String BEAT = """
        with forgotten as (
            delete from replica where name in (
                select name from replica where seen < now() - interval '1 day'
                and name <> current_setting('application_name') for update skip locked))
        insert into replica select current_setting('application_name'), now() from set_config('synchronous_commit', 'off', true)
        on conflict (name) do update set seen = excluded.seen
        """;

    /** Ending a session that waits for the standby would show others a commit that a failover can still lose. */
    private static final String END = """
        select pg_terminate_backend(pid) from pg_stat_activity join replica on name = application_name
        where datname = current_database() and usename = current_user and pid <> pg_backend_pid()
        and wait_event is distinct from 'SyncRep' and xact_start < now() - make_interval(secs => ?) and
        """;

    private final DataSource database;
    private final Duration stale;
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    /** Counted in ticks, so that this process's own freeze is not taken for the database's. */
    private final AtomicInteger secondsWaited = new AtomicInteger();

    private volatile long droppedAt;
    private long endedOwnUpTo;
    private @Nullable Connection connection;

    /** A replica that has not been heard from for {@code stale} counts as lost. */
    public DatabaseWatch(DataSource database, Duration stale) {
        super("database watch", Duration.ofSeconds(2));
        this.database = database;
        this.stale = stale;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // it ticks until the executor is shut down
    public void start() {
        super.start();
        clock.scheduleWithFixedDelay(this::tick, 1, 1, TimeUnit.SECONDS);
    }

    @Override
    protected boolean step() {
        try {
            Connection held = connection == null ? database.getConnection() : connection;
            connection = held;
            try (PreparedStatement beat = held.prepareStatement(BEAT)) {
                beat.executeUpdate();
            }
            long dropped = droppedAt;
            if (dropped != endedOwnUpTo) {
                // The server may never have heard that they were dropped.
                end(held, Duration.ofNanos(System.nanoTime() - dropped), "name = current_setting('application_name')");
                endedOwnUpTo = dropped;
            }
            end(held, Duration.ZERO, "seen < now() - interval '" + stale.toSeconds() + " seconds'");
            return false;
        } catch (SQLException e) {
            throw new IllegalStateException("the database failed with state " + e.getSQLState(), e);
        } finally {
            secondsWaited.set(0);
        }
    }

    @Override
    protected void release() {
        Connection held = connection;
        connection = null;
        try {
            if (held != null) {
                held.close();
            }
        } catch (SQLException e) {
            LOG.debug("The connection could not be closed", Redacted.of(e));
        }
    }

    @Override
    public void close() {
        clock.shutdownNow();
        super.close();
    }

    private void tick() {
        if (secondsWaited.incrementAndGet() > SILENT_SECONDS) {
            LOG.warn("The database has been silent for {} seconds, so its connections are dropped", SILENT_SECONDS);
            secondsWaited.set(0);
            droppedAt = System.nanoTime();
            DatabaseSockets.closeAll();
        }
    }

    private static void end(Connection connection, Duration olderThan, String whose) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(END + whose)) {
            statement.setDouble(1, olderThan.toMillis() / 1000.0);
            try (ResultSet ended = statement.executeQuery()) {
                while (ended.next()) {
                    LOG.warn("Ended a transaction whose connection was lost");
                }
            }
        }
    }
}

package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.countermatch.system.Programs;
import org.countermatch.system.Stack;

/**
 * PostgreSQL as the chart asks CloudNativePG for it: three instances over TLS, where a commit waits for one standby. Each has a
 * small disk of its own. PgBouncer stands beside them, pooling by transaction.
 */
final class DatabaseServers {
    static final List<String> DATABASES = List.of("cohort", "sampler", "fitter");

    private static final Path DISK = Cluster.FOLDER.resolve("disk");
    private static final String DATA = DISK.resolve("data").toString();
    private static final String ADMIN = "postgres";

    final List<Daemon> all = new ArrayList<>();
    final Daemon bouncer;
    private final Network network;
    private final String programs =
            Programs.run(Map.of(), "pg_config", "--bindir").strip();
    private volatile Daemon primary;

    DatabaseServers(Network network) throws IOException {
        this.network = network;
        Stack.needs(
                Files.exists(Path.of(programs, "postgres"))
                        && Stack.onPath("pgbouncer").isPresent(),
                "PostgreSQL's server and pgbouncer");
        Files.createDirectories(DISK);
        for (int i = 1; i <= 3; i++) {
            Host host = network.add("postgres-" + i);
            host.sh("mount -t tmpfs -o size=1g disk " + DISK);
            // Neither server runs as root. In a user namespace of its own it is nobody, and still owns root's files.
            all.add(new Daemon(host.name, host, Map.of(), "unshare", "-U", programs + "/postgres", "-D", DATA));
        }
        primary = all.get(0);
        Path users = Files.write(
                Cluster.FOLDER.resolve("pgbouncer-users.txt"),
                DATABASES.stream()
                        .map(name -> "\"" + name + "\" \"" + Cluster.secret(name) + "\"")
                        .toList());
        Path settings = Files.writeString(
                Cluster.FOLDER.resolve("pgbouncer.ini"),
                """
            [databases]
            * = host=%s
            [pgbouncer]
            listen_addr = *
            listen_port = 5432
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = %s
            client_tls_sslmode = require
            client_tls_cert_file = %s
            client_tls_key_file = %s
            server_tls_sslmode = verify-ca
            server_tls_ca_file = %3$s
            log_connections = 0
            """.formatted(Network.PRIMARY, users, Cluster.CERTIFICATE, Cluster.KEY)
                        + Manual.blocks(Manual.RUNBOOK, "ini").get(0));
        bouncer = new Daemon(
                "pgbouncer",
                network.add("pgbouncer"),
                Map.of(),
                "unshare",
                "-U",
                Stack.onPath("pgbouncer").orElseThrow().toString(),
                settings.toString());
    }

    void start() throws IOException {
        Path password = Files.writeString(Cluster.FOLDER.resolve("password"), Cluster.secret(ADMIN));
        primary.host.sh("""
            unshare -U %1$s/initdb -D %2$s -U postgres --pwfile %3$s -A scram-sha-256 -E UTF8 --locale=C --wal-segsize=1
            printf 'hostssl all all all scram-sha-256\\nhostssl replication all all scram-sha-256\\n' > %2$s/pg_hba.conf
            cat >> %2$s/postgresql.conf <<END
            listen_addresses = '*'
            unix_socket_directories = ''
            ssl = on
            ssl_cert_file = '%4$s'
            ssl_key_file = '%5$s'
            max_connections = 200
            synchronous_standby_names = 'ANY 1 (walreceiver)'
            wal_keep_size = 128MB
            wal_recycle = off
            wal_sender_timeout = 5s
            wal_receiver_timeout = 5s
            END
            """.formatted(programs, DATA, password, Cluster.CERTIFICATE, Cluster.KEY));
        network.movePrimaryTo(primary.host);
        primary.start();
        standbys().forEach(this::copyPrimary);
        awaitWhole();
        for (String name : DATABASES) {
            ask(primary, "create user " + name + " password '" + Cluster.secret(name) + "'");
            ask(primary, "create database " + name + " owner " + name);
        }
        bouncer.start();
    }

    Daemon primary() {
        return primary;
    }

    List<Daemon> standbys() {
        return all.stream().filter(each -> each != primary).toList();
    }

    /** For PostgreSQL's own clients, as the administrator. */
    static Map<String, String> clientSettings() {
        return Map.of(
                "PGHOST",
                Network.PRIMARY,
                "PGUSER",
                ADMIN,
                "PGPASSWORD",
                Cluster.secret(ADMIN),
                "PGSSLMODE",
                "verify-ca",
                "PGSSLROOTCERT",
                Cluster.CERTIFICATE.toString());
    }

    /** Promotes the standby that has most, which is the one that is sure to have every acknowledged commit. */
    void promote() {
        primary = standbys().stream()
                .max(Comparator.comparing(each -> Long.valueOf(
                        ask(each, "select greatest(pg_last_wal_receive_lsn(), pg_last_wal_replay_lsn()) - '0/0'"))))
                .orElseThrow();
        assertThat(ask(primary, "select pg_promote()")).isEqualTo("t");
        network.movePrimaryTo(primary.host);
    }

    /** Makes it a standby anew. */
    void copyPrimary(Daemon standby) {
        await().atMost(Stack.PATIENCE)
                .ignoreExceptions()
                .until(() -> ask(primary, "select 1").equals("1"));
        standby.host.sh(
                "rm -rf %2$s; %1$s/pg_basebackup -D %2$s -R -c fast -d 'host=%3$s user=postgres password=%4$s sslmode=require connect_timeout=3'"
                        .formatted(programs, DATA, Network.PRIMARY, Cluster.secret(ADMIN)));
        standby.start();
    }

    /** Returns once the primary has failed for want of space. */
    void fillDisk() {
        int before = primary.log().length();
        primary.host.sh(
                "fallocate -l $(($(df --output=avail %1$s | tail -1) - 100))KiB %1$s/filler || true; cat /dev/zero > %1$s/rest || true"
                        .formatted(DISK));
        await().atMost(Stack.PATIENCE).pollInterval(Duration.ofMillis(500)).until(() -> {
            primary.host.sh("cat /dev/zero >> %s/rest || true".formatted(DISK));
            return primary.log().indexOf("No space left on device", before) > 0;
        });
    }

    void freeDisk() {
        primary.host.sh("rm -f %1$s/filler %1$s/rest".formatted(DISK));
    }

    void awaitWhole() {
        await().atMost(Stack.PATIENCE)
                .pollInterval(Duration.ofMillis(500))
                .ignoreExceptions()
                .until(() -> ask(
                                primary,
                                "select count(distinct client_addr) from pg_stat_replication where state = 'streaming' and reply_time > now() - interval '4 s'")
                        .equals("2"));
    }

    /** The first cell of the answer, if there is one. */
    static String ask(Daemon server, String sql) {
        try (Connection connection = DriverManager.getConnection(
                        "jdbc:postgresql://" + server.host.address() + "/postgres?sslmode=require&socketTimeout=70",
                        ADMIN,
                        Cluster.secret(ADMIN));
                Statement statement = connection.createStatement()) {
            return statement.execute(sql) && statement.getResultSet().next()
                    ? statement.getResultSet().getString(1)
                    : "";
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}

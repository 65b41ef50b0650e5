package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.countermatch.service.testing.Database;

/** The stack's PostgreSQL, as its administrator sees it. */
final class Databases {
    static final String USER = "countermatch";

    private Databases() {}

    static String host() {
        return "127.0.0.1:" + Stack.port("postgres");
    }

    static void wipe(String database) throws SQLException {
        try (Connection connection = connect("postgres");
                Statement statement = connection.createStatement()) {
            statement.execute("drop database " + database + " with (force)");
            statement.execute("create database " + database);
        }
    }

    /** The tables, in all three databases, of which some row has this text anywhere. */
    static List<String> tablesThatMention(String text) throws SQLException {
        List<String> found = new ArrayList<>();
        for (String database : List.of("cohort", "sampler", "fitter")) {
            of(database).tablesThatMention(text).forEach(table -> found.add(database + "." + table));
        }
        return found;
    }

    static void awaitNoMentionOf(String text) {
        await().atMost(Stack.PATIENCE)
                .untilAsserted(() -> assertThat(tablesThatMention(text)).isEmpty());
    }

    static Connection connect(String database) throws SQLException {
        return of(database).connect();
    }

    static Database of(String database) {
        return new Database("jdbc:postgresql://" + host() + "/" + database + "?user=" + USER + "&password="
                + URLEncoder.encode(Stack.secret("postgres"), UTF_8));
    }
}

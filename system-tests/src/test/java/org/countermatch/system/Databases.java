package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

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
            try (Connection connection = connect(database);
                    Statement statement = connection.createStatement();
                    ResultSet tables =
                            connection.getMetaData().getTables(null, "public", null, new String[] {"TABLE"})) {
                while (tables.next()) {
                    String table = tables.getString("TABLE_NAME");
                    if (statement
                            .executeQuery("select 1 from " + table + " t where strpos(t::text, '" + text + "') > 0")
                            .next()) {
                        found.add(database + "." + table);
                    }
                }
            }
        }
        return found;
    }

    static void awaitNoMentionOf(String text) {
        await().atMost(Stack.PATIENCE)
                .untilAsserted(() -> assertThat(tablesThatMention(text)).isEmpty());
    }

    static Connection connect(String database) throws SQLException {
        return DriverManager.getConnection(
                "jdbc:postgresql://" + host() + "/" + database, USER, Stack.secret("postgres"));
    }
}

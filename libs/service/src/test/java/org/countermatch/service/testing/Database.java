package org.countermatch.service.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A service's database, as its administrator sees it. The URL has the login. */
public record Database(String url) {
    public Connection connect() throws SQLException {
        return DriverManager.getConnection(url);
    }

    public void execute(String statement) throws SQLException {
        try (Connection connection = connect();
                Statement sql = connection.createStatement()) {
            sql.execute(statement);
        }
    }

    public long number(String query) throws SQLException {
        try (Connection connection = connect();
                Statement sql = connection.createStatement();
                ResultSet row = sql.executeQuery(query)) {
            assertThat(row.next()).as(query).isTrue();
            return row.getLong(1);
        }
    }

    /** The tables of which some row has this text anywhere. */
    public List<String> tablesThatMention(String text) throws SQLException {
        List<String> found = new ArrayList<>();
        try (Connection connection = connect();
                Statement statement = connection.createStatement();
                ResultSet tables = connection.getMetaData().getTables(null, "public", null, new String[] {"TABLE"})) {
            while (tables.next()) {
                String table = tables.getString("TABLE_NAME");
                if (statement
                        .executeQuery("select 1 from " + table + " t where strpos(t::text, '" + text + "') > 0")
                        .next()) {
                    found.add(table);
                }
            }
        }
        return found;
    }

    public void awaitNoMentionOf(String text) {
        StudyApi.soon().untilAsserted(() -> assertThat(tablesThatMention(text)).isEmpty());
    }
}

package org.countermatch.cli.stack;

/**
 * Where Kafka or PostgreSQL is found, and the password that it asks for.
 *
 * @param host the name by which its clients know it
 */
record Endpoint(String host, int port, String password) {
    /** Whether other machines are to reach it. */
    boolean shared() {
        return !host.equals(Settings.HOST);
    }

    String listenAddress() {
        return shared() ? "0.0.0.0" : host;
    }
}

package org.countermatch.cli.stack;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.countermatch.cli.command.CommandException;
import org.countermatch.io.json.Json;

/** The secrets and ports of a stack. They are kept between runs, so that clients need not be told again. */
final class Settings {
    static final String HOST = "127.0.0.1";

    private static final String FILE = "settings.json";
    /** Below the range from which systems pick the ports of outgoing connections, so none is taken in the meantime. */
    private static final int FIRST_PORT = 20_000;

    private static final int LAST_PORT = 32_000;

    private final DataFolder data;
    private final Stored stored;
    private final Set<Integer> taken = new HashSet<>();
    private final SecureRandom random = new SecureRandom();

    record Stored(Map<String, String> secrets, Map<String, Integer> ports) {}

    Settings(DataFolder data) throws IOException {
        this.data = data;
        stored = Files.exists(data.file(FILE))
                ? Json.read(Files.readString(data.file(FILE)), Stored.class)
                : new Stored(new TreeMap<>(), new TreeMap<>());
    }

    String secret(String name) throws IOException {
        if (!stored.secrets().containsKey(name)) {
            byte[] bytes = new byte[24];
            random.nextBytes(bytes);
            stored.secrets().put(name, HexFormat.of().formatHex(bytes));
            save();
        }
        return requireNonNull(stored.secrets().get(name));
    }

    Endpoint endpoint(String name) throws IOException {
        return new Endpoint(HOST, port(name), secret(name));
    }

    /** The last run's port if it is free, or else a new one. */
    int port(String name) throws IOException {
        int port = stored.ports().getOrDefault(name, 0);
        for (int tries = 0; port == 0 || !claim(port); tries++) {
            if (tries == 1000) {
                throw new CommandException("no port from " + FIRST_PORT + " to " + LAST_PORT + " is free on " + HOST);
            }
            port = random.nextInt(FIRST_PORT, LAST_PORT);
        }
        stored.ports().put(name, port);
        save();
        return port;
    }

    /** Whether a port is free. If so, it is not given out again. */
    boolean claim(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            return taken.add(port);
        } catch (IOException inUse) {
            return false;
        }
    }

    private void save() throws IOException {
        data.write(FILE, Json.writeIndented(stored));
    }
}

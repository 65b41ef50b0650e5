package org.countermatch.service.database;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.SocketFactory;
import jdk.net.ExtendedSocketOptions;
import org.countermatch.core.Redacted;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The driver's sockets, which {@link DatabaseWatch} can close. A timeout on reading would not do: it ends a long statement on a
 * large study as it ends one to a dead server, and it does not cover writing.
 */
public final class DatabaseSockets extends SocketFactory {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseSockets.class);
    private static final Set<Socket> OPEN = ConcurrentHashMap.newKeySet();

    /** Keepalive finds a single lost connection in half a minute, where the system's default takes two hours. */
    @Override
    public Socket createSocket() throws IOException {
        Socket socket = new Socket();
        if (socket.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE)) {
            socket.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, 10);
            socket.setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, 5);
            socket.setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, 4);
        }
        OPEN.removeIf(Socket::isClosed);
        OPEN.add(socket);
        return socket;
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
        return connected(new InetSocketAddress(host, port), null);
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
        return connected(new InetSocketAddress(host, port), null);
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress from, int fromPort) throws IOException {
        return connected(new InetSocketAddress(host, port), new InetSocketAddress(from, fromPort));
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress from, int fromPort) throws IOException {
        return connected(new InetSocketAddress(host, port), new InetSocketAddress(from, fromPort));
    }

    private Socket connected(InetSocketAddress to, @Nullable InetSocketAddress from) throws IOException {
        Socket socket = createSocket();
        socket.bind(from);
        socket.connect(to);
        return socket;
    }

    /** Every thread that waits on one gets an exception. */
    static void closeAll() {
        for (Socket socket : OPEN) {
            try {
                socket.close();
            } catch (IOException e) {
                LOG.debug("A socket could not be closed", Redacted.of(e));
            }
        }
    }
}

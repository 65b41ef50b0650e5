package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.system.Programs;

/**
 * Hosts on a switch of the test's own, which leads nowhere else. The test has one link to it. Addresses are from the range that
 * RFC 2544 keeps for tests.
 */
final class Network {
    /** The address of the primary database, which moves as a Kubernetes Service's endpoint does. */
    static final String PRIMARY = address(100);

    private static final int MOST = 12;
    private static final int TEST = 1;

    private final Host hub = new Host("switch", 0);
    private final String link = "cm" + hub.pid();
    private final List<Host> hosts = new ArrayList<>();

    Network() throws IOException {
        assertThat(Programs.run(Map.of(), "ip", "route", "show", "root", address(0) + "/24"))
                .as("the test's addresses are free")
                .isEmpty();
        hub.sh("ip link add name switch type bridge; ip link set switch up");
        onTheTest(plug(link, TEST));
        hub.sh("ip link set port" + TEST + " master switch up");
    }

    static String address(int number) {
        return "198.18.77." + number;
    }

    /** For a certificate. */
    static String names() {
        return IntStream.rangeClosed(1, MOST)
                        .mapToObj(number -> "IP:" + address(number) + ",")
                        .collect(Collectors.joining())
                + "IP:" + PRIMARY;
    }

    Host add(String name) throws IOException {
        Host host = new Host(name, TEST + 1 + hosts.size());
        hosts.add(host);
        host.sh(plug("eth0", host.number));
        join(host);
        return host;
    }

    /** The host's packets vanish at the switch, both ways, and nobody is told. */
    void cut(Host host) {
        hub.sh("ip link set port" + host.number + " nomaster");
    }

    void join(Host host) {
        hub.sh("ip link set port" + host.number + " master switch up");
    }

    void movePrimaryTo(Host primary) {
        String neighbour = "ip neigh replace " + PRIMARY + " lladdr " + mac(primary.number) + " nud permanent dev ";
        primary.sh("ip address replace " + PRIMARY + "/32 dev eth0");
        onTheTest(neighbour + link);
        hosts.stream()
                .filter(host -> host != primary)
                .forEach(host -> host.sh("ip address flush to " + PRIMARY + "/32; " + neighbour + "eth0"));
    }

    void close() {
        onTheTest("ip link delete " + link);
        hosts.forEach(Host::close);
        hub.close();
    }

    /** Neighbours are fixed, since a failed ARP request would tell a sender that a host is gone. */
    private String plug(String device, int number) {
        StringBuilder script = new StringBuilder(
                "ip link add name %1$s address %2$s type veth peer name port%3$d netns %4$d; ip address add %5$s/24 dev %1$s; ip link set %1$s up"
                        .formatted(device, mac(number), number, hub.pid(), address(number)));
        IntStream.rangeClosed(1, MOST)
                .filter(other -> other != number)
                .forEach(other -> script.append("; ip neigh add %s lladdr %s nud permanent dev %s"
                        .formatted(address(other), mac(other), device)));
        return script.toString();
    }

    private static String mac(int number) {
        return "02:00:00:00:00:%02x".formatted(number);
    }

    private static void onTheTest(String script) {
        Programs.run(Map.of(), "sh", "-ec", script);
    }
}

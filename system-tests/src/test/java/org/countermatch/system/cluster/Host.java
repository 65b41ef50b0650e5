package org.countermatch.system.cluster;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.system.Programs;
import org.countermatch.system.Stack;

/** A network namespace with mounts of its own. A process that reads this JVM's pipe holds it, so it cannot outlast the test. */
final class Host {
    final String name;
    final int number;
    private final Process holder;

    Host(String name, int number) throws IOException {
        this.name = name;
        this.number = number;
        holder = new ProcessBuilder("unshare", "--net", "--mount", "sh", "-c", "echo && exec cat").start();
        Stack.needs(holder.getInputStream().read() > 0, "the right to make network namespaces, which root has");
        sh("ip link set lo up");
    }

    String address() {
        return Network.address(number);
    }

    long pid() {
        return holder.pid();
    }

    List<String> inside(List<String> command) {
        return Stream.concat(Stream.of("nsenter", "--target", "" + pid(), "--net", "--mount"), command.stream())
                .toList();
    }

    void sh(String script) {
        Programs.run(Map.of(), inside(List.of("sh", "-ec", script)).toArray(String[]::new));
    }

    void close() {
        holder.destroyForcibly().onExit().join();
    }
}

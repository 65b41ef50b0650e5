package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.countermatch.core.study.Scheme;
import org.countermatch.core.study.Variable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A program that was written against a release's libraries still compiles and links. */
class PublicApiIT {
    @ParameterizedTest
    @MethodSource("org.countermatch.system.Release#all")
    void everyLibraryKeepsWhatWasReleased(Release release)
            throws IOException, InterruptedException, ClassNotFoundException {
        Path released = release.home();
        List<Path> libraries = list(released.resolve("libs"));
        assertThat(libraries).isNotEmpty();
        SoftAssertions all = new SoftAssertions();
        for (Path library : libraries) {
            Process japicmp = new ProcessBuilder(
                            Stack.JAVA,
                            "-XX:TieredStopAtLevel=1",
                            "-jar",
                            Stack.HOME
                                    .resolve("system-tests/target/japicmp.jar")
                                    .toString(),
                            "--old",
                            jar(library),
                            "--new",
                            jar(Stack.HOME.resolve(released.relativize(library))),
                            "--old-classpath",
                            classPath(released),
                            "--new-classpath",
                            classPath(Stack.HOME),
                            "--exclude",
                            sealedAdditions(released),
                            "--only-modified",
                            "--error-on-binary-incompatibility",
                            "--error-on-source-incompatibility")
                    .redirectErrorStream(true)
                    .start();
            String report = new String(japicmp.getInputStream().readAllBytes(), UTF_8);
            all.assertThat(japicmp.waitFor())
                    .withFailMessage("libs/%s breaks %s:%n%s", library.getFileName(), release, breaks(report))
                    .isZero();
        }
        all.assertAll();
    }

    private static Stream<Class<?>> kinds(Class<?> type) {
        return type.isSealed() ? Stream.of(type.getPermittedSubclasses()).flatMap(PublicApiIT::kinds) : Stream.of(type);
    }

    /** The methods that sealed interfaces have gained. No program can have implemented those interfaces, so none is broken. */
    private static String sealedAdditions(Path released) throws IOException, ClassNotFoundException {
        List<URL> jars = new ArrayList<>();
        for (String jar : classPath(released).split(File.pathSeparator)) {
            jars.add(Path.of(jar).toUri().toURL());
        }
        List<String> added = new ArrayList<>();
        try (URLClassLoader loader =
                new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            for (Class<?> now : List.of(Variable.class, Variable.Fixed.class, Scheme.class)) {
                Class<?> then = loader.loadClass(now.getName());
                assertThat(then.isSealed()).isTrue();
                // japicmp also blames the new kinds themselves for those methods.
                kinds(now)
                        .map(Class::getName)
                        .filter(name -> loader.getResource(name.replace('.', '/') + ".class") == null)
                        .forEach(added::add);
                Set<String> had =
                        Stream.of(then.getMethods()).map(Method::getName).collect(Collectors.toSet());
                Stream.of(now.getMethods())
                        .filter(method -> !had.contains(method.getName()))
                        .map(method -> now.getName() + "#" + method.getName()
                                + Stream.of(method.getParameterTypes())
                                        .map(Class::getName)
                                        .collect(Collectors.joining(",", "(", ")")))
                        .forEach(added::add);
            }
        }
        return String.join(";", added);
    }

    /** Leaves out the compatible changes, which japicmp marks with three signs and a space. */
    private static String breaks(String report) {
        return report.lines().filter(line -> !line.matches("\\s*[-+*=]{3}  .*")).collect(Collectors.joining("\n"));
    }

    private static String jar(Path library) throws IOException {
        List<Path> jars = jars(library.resolve("target"));
        assertThat(jars)
                .as("the jars of %s; mvn clean removes old ones", library)
                .hasSize(1);
        return jars.get(0).toString();
    }

    /** The cohort service has the libraries and all that they build on. */
    private static String classPath(Path home) throws IOException {
        List<Path> jars = new ArrayList<>();
        for (Path folder : list(home.resolve("cohort-service/target/quarkus-app/lib"))) {
            jars.addAll(jars(folder));
        }
        return jars.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }

    private static List<Path> jars(Path folder) throws IOException {
        return list(folder).stream()
                .filter(file -> file.toString().endsWith(".jar"))
                .toList();
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}

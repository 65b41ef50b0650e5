package org.countermatch.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the arrows that architecture.md draws. */
class ArchitectureTest {
    private static final Path HOME = Path.of("..");
    private static final int LARGEST_PACKAGE = 25;

    /** By the first name of its packages, what a module may use beside core. */
    private static final Map<String, String> MAY_USE = Map.ofEntries(
            Map.entry("core", ""),
            Map.entry("io", ""),
            Map.entry("formats", "io"),
            Map.entry("intake", "io formats"),
            Map.entry("sources", "io intake"),
            Map.entry("report", "io"),
            Map.entry("service", "io"),
            Map.entry("cohort", "io service intake"),
            Map.entry("sampler", "io service"),
            Map.entry("fitter", "io service intake report"),
            Map.entry("gateway", "io service"),
            Map.entry("cli", "io intake sources report"));

    private static final List<Path> MODULES = MAY_USE.keySet().stream()
            .flatMap(name -> Stream.of(name, name + "-service", "libs/" + name))
            .map(HOME::resolve)
            .filter(folder -> Files.exists(folder.resolve("pom.xml")))
            .toList();

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .importPaths(MODULES.stream()
                    .map(module -> module.resolve("target/classes"))
                    .toList());

    @Test
    void eachModuleUsesOnlyThoseBelowIt() {
        LayeredArchitecture layers = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : MAY_USE.keySet()) {
            layers = layers.layer(module).definedBy("org.countermatch." + module + "..");
        }
        for (Map.Entry<String, String> module : MAY_USE.entrySet()) {
            layers = layers.whereLayer(module.getKey()).mayOnlyAccessLayers(("core " + module.getValue()).split(" "));
        }
        layers.check(CLASSES);
    }

    /** Programs find Sampler and Fitter beside what those return, so each of the two counts as a package of its own. */
    @Test
    void noPackagesFormACycle() {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        return !type.getName().startsWith("org.countermatch")
                                ? SliceIdentifier.ignore()
                                : SliceIdentifier.of(
                                        type.getName().matches(".*\\.(Sampler|Fitter)(\\$.*)?")
                                                ? type.getName().split("\\$")[0]
                                                : type.getPackageName());
                    }

                    @Override
                    public String getDescription() {
                        return "packages";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(CLASSES);
    }

    @Test
    void theRulesOfTheCohortKnowNothingOfHttp() {
        noClasses()
                .that()
                .resideInAPackage("org.countermatch.cohort..")
                .and()
                .resideOutsideOfPackage("..http")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.ws..", "..service.http")
                .check(CLASSES);
    }

    @Test
    void everyPackageIsSmallAndSaysWhatItHoldsAndNoNameIsUsedTwice() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path module : MODULES) {
            try (Stream<Path> found = Files.walk(module.resolve("src/main/java"))) {
                found.filter(Files::isRegularFile).forEach(files::add);
            }
        }
        assertThat(files.stream().collect(Collectors.groupingBy(Path::getParent)))
                .allSatisfy((folder, own) -> assertThat(own)
                        .hasSizeLessThanOrEqualTo(LARGEST_PACKAGE)
                        .contains(folder.resolve("package-info.java")));
        assertThat(files.stream()
                        .map(file -> file.getFileName().toString())
                        .filter(name -> !name.startsWith("package-")))
                .doesNotHaveDuplicates();
    }
}

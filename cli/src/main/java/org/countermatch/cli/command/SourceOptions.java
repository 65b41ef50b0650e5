package org.countermatch.cli.command;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.countermatch.sources.omop.CdmConnection;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to reach a database that is given as a source. */
public final class SourceOptions {
    @Option(
            names = "--driver",
            paramLabel = "JAR",
            description = "The JDBC driver, for a source that is not PostgreSQL.")
    @Nullable
    String driver;

    @Option(
            names = "--schema",
            paramLabel = "NAMES",
            description = "Where a database has the CDM, as cdm or cdm,vocabulary.")
    @Nullable
    String schema;

    /** The environment, which has the credentials, with these options in place of its own. */
    public Map<String, String> environment() {
        Map<String, String> environment = new HashMap<>(System.getenv());
        Optional.ofNullable(driver).ifPresent(jar -> environment.put(CdmConnection.DRIVER, jar));
        Optional.ofNullable(schema).ifPresent(names -> environment.put(CdmConnection.SCHEMA, names));
        return environment;
    }
}

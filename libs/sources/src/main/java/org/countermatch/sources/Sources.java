package org.countermatch.sources;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.countermatch.core.InvalidInputException;
import org.countermatch.sources.delivery.RegistrySource;
import org.countermatch.sources.fhir.FhirFolder;
import org.countermatch.sources.fhir.FhirServer;
import org.countermatch.sources.naaccr.NaaccrFile;
import org.countermatch.sources.omop.OmopSource;

/** Tells a source from a plain table, by its address or its content. */
public final class Sources {
    private Sources() {}

    /**
     * The source at a JDBC or HTTP address, in a folder or in a file; empty for any other file.
     *
     * @param environment has the credentials
     */
    public static Optional<RegistrySource> at(String address, Map<String, String> environment) throws IOException {
        if (address.startsWith("jdbc:")) {
            return Optional.of(OmopSource.inDatabase(address, environment));
        }
        if (isRemote(address)) {
            return Optional.of(new FhirServer(address, environment));
        }
        Path path = Path.of(address);
        if (!Files.isDirectory(path)) {
            return Files.isRegularFile(path) && NaaccrFile.isXml(path)
                    ? Optional.of(new NaaccrFile(path))
                    : Optional.empty();
        }
        Optional<RegistrySource> omop = OmopSource.inFolder(path);
        Optional<RegistrySource> fhir = FhirFolder.at(path);
        if (omop.isPresent() == fhir.isPresent()) {
            throw new InvalidInputException(
                    address
                            + (omop.isPresent()
                                    ? ": has both OMOP tables and FHIR resources; keep them apart"
                                    : ": is a folder, but has neither an OMOP table \"person\" nor FHIR resources in .ndjson files"));
        }
        return omop.or(() -> fhir);
    }

    /** Whether an address is that of a database or a server. */
    public static boolean isRemote(String address) {
        return address.matches("(?is)jdbc:.*|https?://.*");
    }

    /** What messages call a source: its address, less any part that could hold a secret. */
    public static String shown(String address) {
        return isRemote(address) ? address.replaceAll("(?s)[?;].*", "").replaceAll("//[^/]*@", "//") : address;
    }
}

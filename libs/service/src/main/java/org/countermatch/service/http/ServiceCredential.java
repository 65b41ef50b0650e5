package org.countermatch.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.arc.DefaultBean;
import jakarta.inject.Singleton;
import jakarta.ws.rs.container.ContainerRequestContext;
import java.security.MessageDigest;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** An inner service admits the gateway alone, and does not start without a credential to know it by. */
@DefaultBean
@Singleton
public class ServiceCredential implements Authenticator {
    /** The gateway sets this header for a caller who may send only what is measured. */
    public static final String MEASURED_ONLY = "Countermatch-Measured-Only";

    /** The gateway sets this header for a caller who may see the parts of an estimate that can tell of one person. */
    public static final String WHOLE_ESTIMATES = "Countermatch-Whole-Estimates";

    /** The gateway names its caller in this header, URL-encoded. */
    public static final String CALLER = "Countermatch-Caller";

    /** What the caller may revert: "study", "data" or both. */
    public static final String MAY_REVERT = "Countermatch-May-Revert";

    /** The answer to a write has its counts in this header, as JSON, for the audit log. */
    public static final String COUNTS = "Countermatch-Counts";

    private final byte[] token;

    ServiceCredential(@ConfigProperty(name = "countermatch.service-token") String token) {
        this.token = token.getBytes(UTF_8);
    }

    @Override
    public boolean admits(String bearerToken, ContainerRequestContext request) {
        return MessageDigest.isEqual(bearerToken.getBytes(UTF_8), token);
    }
}

package org.countermatch.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
import org.jspecify.annotations.Nullable;

/** Tokens from the configuration. They are looked up by their digest, so the time taken tells nothing of them. */
final class StaticTokens {
    private static final int SHORTEST = 16;
    private static final Pattern GRANT = Pattern.compile(
            Stream.of(Role.values()).map(Words::camelCase).collect(Collectors.joining("|", "(", ")(:[\\w.-]+)?")));

    private final Map<String, Caller> callers = new HashMap<>();

    /** {@code listed} is a JSON or YAML mapping from a caller's name to its token, its roles and when it expires. */
    StaticTokens(Optional<String> admin, Optional<String> listed) {
        admin.ifPresent(token -> add(token, new Caller("admin", Set.of("admin"), Instant.MAX)));
        listed.ifPresent(text -> {
            Map<String, @Nullable Object> document;
            try {
                document = Documents.mapping(Source.of("COUNTERMATCH_TOKENS", text.getBytes(UTF_8)));
            } catch (InvalidInputException e) {
                // The parser's own message would quote a token.
                throw new InvalidInputException(
                        "COUNTERMATCH_TOKENS must be a JSON or YAML mapping, with each name once");
            }
            Section all = new Section("COUNTERMATCH_TOKENS", document);
            all.keys().forEach(name -> all.section(name, entry -> add(entry.text("token"), caller(name, entry))));
        });
    }

    boolean isEmpty() {
        return callers.isEmpty();
    }

    @Nullable
    Caller find(String token) {
        return callers.get(digest(token));
    }

    private Caller add(String token, Caller caller) {
        if (token.length() < SHORTEST || callers.put(digest(token), caller) != null) {
            throw new InvalidInputException("the token of " + caller.name() + " must be its own, and have at least "
                    + SHORTEST + " characters");
        }
        return caller;
    }

    private static Caller caller(String name, Section entry) {
        List<String> grants = entry.texts("roles");
        if (grants.isEmpty() || !grants.stream().allMatch(GRANT.asMatchPredicate())) {
            throw entry.error("roles", "must list roles such as analyst or lab:STUDY");
        }
        try {
            return new Caller(
                    name,
                    Set.copyOf(grants),
                    entry.has("expires") ? Instant.parse(entry.text("expires")) : Instant.MAX);
        } catch (DateTimeException e) {
            throw entry.error("expires", "must be a time such as 2030-01-31T00:00:00Z");
        }
    }

    private static String digest(String token) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }
}

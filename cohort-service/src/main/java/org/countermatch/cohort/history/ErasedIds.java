package org.countermatch.cohort.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.countermatch.messaging.Sql;
import org.jspecify.annotations.Nullable;

/** The ids that a study no longer takes, as salted hashes. */
public final class ErasedIds {
    private final Sql sql;
    private final String study;
    private final @Nullable String salt;
    private final Set<String> hashes = new HashSet<>();

    /** A study has a salt from its first erasure on. */
    public ErasedIds(Sql sql, String study, @Nullable String salt) {
        this.sql = sql;
        this.study = study;
        this.salt = salt;
        if (salt != null) {
            sql.forEachText("select hash from erased_person where study = ?", hashes::add, study);
        }
    }

    public boolean has(String id) {
        return !hashes.isEmpty() && hashes.contains(hash(id));
    }

    public void add(List<String> ids) {
        sql.copy(
                "erased_person",
                ids.stream().map(this::hash).filter(hashes::add).toList(),
                hash -> List.of(study, hash));
    }

    /** Returns how many of them were barred. */
    public int lift(List<String> ids) {
        List<String> lifted =
                ids.stream().map(this::hash).filter(hashes::remove).toList();
        sql.deleteWhere("erased_person", "hash = any(?)", study, lifted);
        return lifted.size();
    }

    private String hash(String id) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256").digest((salt + "\n" + id).getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}

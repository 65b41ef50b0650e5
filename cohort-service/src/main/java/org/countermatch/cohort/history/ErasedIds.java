package org.countermatch.cohort.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/** The ids that a study no longer takes, as salted hashes. */
public final class ErasedIds {
    private final Sql sql;
    private final String study;
    private final @Nullable String salt;

    /** By salt. There are several only after a restore from a backup that had none. */
    private final Map<String, Set<String>> hashes = new HashMap<>();

    /** A study has a salt from its first erasure on. */
    public ErasedIds(Sql sql, String study, @Nullable String salt) {
        this.sql = sql;
        this.study = study;
        this.salt = salt;
        sql.forEach(
                "select coalesce(salt, ?), hash from erased_person where study = ?",
                row -> of(row.getString(1)).add(row.getString(2)),
                salt,
                study);
    }

    public boolean has(String id) {
        return !hashes.isEmpty()
                && hashes.entrySet().stream().anyMatch(own -> own.getValue().contains(hash(own.getKey(), id)));
    }

    /** Returns the new hashes, under their salt. */
    public Map<String, List<String>> add(List<String> ids) {
        String own = requireNonNull(salt);
        return Map.of(own, addHashes(own, ids.stream().map(id -> hash(own, id)).toList()));
    }

    /** Returns those that are new. */
    public List<String> addHashes(String theirSalt, List<String> given) {
        List<String> added = given.stream().filter(of(theirSalt)::add).toList();
        sql.copy("erased_person (study, hash, salt)", added, hash -> List.of(study, hash, theirSalt));
        return added;
    }

    /** Returns the hashes of those that were barred, by salt. */
    public Map<String, List<String>> lift(List<String> ids) {
        return hashes.keySet().stream()
                .collect(Collectors.toMap(
                        each -> each,
                        each -> liftHashes(
                                each, ids.stream().map(id -> hash(each, id)).toList())));
    }

    /** Returns those that were barred. */
    public List<String> liftHashes(String theirSalt, List<String> given) {
        List<String> lifted = given.stream().filter(of(theirSalt)::remove).toList();
        sql.deleteWhere("erased_person", "hash = any(?)", study, lifted);
        return lifted;
    }

    /** The barred ids of which the study holds anything. There are none, but after a restore. */
    public List<String> stillStored() {
        List<String> ids = new ArrayList<>();
        sql.forEachText(
                "select distinct id from (select study, id from person union all select study, id from person_past"
                        + " union all select study, id from record union all select study, id from record_past"
                        + " union all select study, person from specimen) known where study = ? and id is not null",
                id -> Optional.of(id).filter(this::has).ifPresent(ids::add),
                study);
        return ids;
    }

    private Set<String> of(String theirSalt) {
        return hashes.computeIfAbsent(theirSalt, absent -> new HashSet<>());
    }

    private static String hash(String salt, String id) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256").digest((salt + "\n" + id).getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}

package org.countermatch.gateway.access;

import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * Someone whose token was accepted.
 *
 * @param grants each a role for every study, as "analyst", or for one, as "lab:wilms"
 */
public record Caller(String name, Set<String> grants, Instant expires) {
    static final String PROPERTY = Caller.class.getName();

    /** With no study, the roles that the caller has in any. */
    public Set<Role> roles(@Nullable String study) {
        Set<Role> roles = EnumSet.noneOf(Role.class);
        for (Role role : Role.values()) {
            String word = Words.camelCase(role);
            if (grants.contains(word)
                    || (study == null
                            ? grants.stream().anyMatch(grant -> grant.startsWith(word + ":"))
                            : grants.contains(word + ":" + study))) {
                roles.add(role);
            }
        }
        return roles;
    }

    public boolean may(@Nullable String study, Role... any) {
        Set<Role> roles = roles(study);
        return roles.contains(Role.ADMIN) || Stream.of(any).anyMatch(roles::contains);
    }
}

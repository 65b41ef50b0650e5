package org.countermatch.gateway.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CallerTest {
    private static Caller with(String... grants) {
        return new Caller("test", Set.of(grants), Instant.MAX);
    }

    @Test
    void aGrantInOneStudyReachesNoOtherHoweverAlikeTheirNames() {
        Caller caller = with("lab:wilms", "viewer");
        assertThat(caller.roles("wilms")).containsExactlyInAnyOrder(Role.LAB, Role.VIEWER);
        assertThat(List.of("wilm", "wilms-2", "Wilms", ""))
                .allSatisfy(study -> assertThat(caller.roles(study)).containsExactly(Role.VIEWER));
        assertThat(caller.roles(null)).as("in any study").containsExactlyInAnyOrder(Role.LAB, Role.VIEWER);
    }

    @Test
    void anAdminMayDoAllThatTheirGrantCoversAndNobodyElseWhatHasNoRole() {
        assertThat(with("admin:wilms").may("wilms")).isTrue();
        assertThat(with("admin:wilms").may("miners", Role.VIEWER)).isFalse();
        assertThat(with("analyst", "registry").may("wilms")).isFalse();
        assertThat(with("analyst").may("wilms", Role.LAB, Role.ANALYST)).isTrue();
    }

    @Test
    void aProvidersOtherRolesGrantNothing() {
        assertThat(with("offline_access", "ADMIN", "administrator", "labs:wilms")
                        .roles(null))
                .isEmpty();
    }
}

package org.countermatch.gateway.access;

/** What a caller may do. An admin may do everything. */
public enum Role {
    /** Sends the cohort and its corrections. */
    REGISTRY,
    /** Works from the worklist, and sees nothing that tells who is a case. */
    LAB,
    /** Defines studies, and reads sets and estimates. */
    ANALYST,
    /** Reads estimates. */
    VIEWER,
    ADMIN
}

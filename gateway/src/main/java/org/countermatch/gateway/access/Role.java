package org.countermatch.gateway.access;

/** What a caller may do. An admin may do everything. */
public enum Role {
    /** Sends the cohort and its corrections. */
    REGISTRY,
    /** Knows people by id: works from the worklist, or as the biobank fills the batches. */
    LAB,
    /** Sees issued batches by code, and sends results by code. */
    ASSAY,
    /** Defines studies, and reads sets and estimates. */
    ANALYST,
    /** Reads estimates. */
    VIEWER,
    ADMIN
}

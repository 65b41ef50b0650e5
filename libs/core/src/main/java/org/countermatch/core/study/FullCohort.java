package org.countermatch.core.study;

/** No sampling: every risk set is used whole. */
public record FullCohort() implements Scheme {}

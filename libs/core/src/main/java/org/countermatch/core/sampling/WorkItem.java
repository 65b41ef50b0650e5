package org.countermatch.core.sampling;

/** One measurement that the lab has still to make. */
public record WorkItem(String id, String variable) {}

package org.countermatch.core.lab;

/** A member of a set, who gives a specimen. */
public record Donor(String id, boolean isCase) {}

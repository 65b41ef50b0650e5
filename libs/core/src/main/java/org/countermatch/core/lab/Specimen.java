package org.countermatch.core.lab;

/** One place on a plate. The lab that assays it sees only the code. */
public record Specimen(String code, String id, boolean duplicate) {}

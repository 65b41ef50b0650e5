package org.countermatch.service.database;

import java.io.Serializable;

/** The key of a row that belongs to a study, such as a person or a set. */
public record StudyKey(String study, String id) implements Serializable {}

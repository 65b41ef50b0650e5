package org.countermatch.cohort.records;

import org.countermatch.core.codes.Coding;

/** A coding as one text of the database. No part of one has a tab. */
final class StoredCoding {
    private StoredCoding() {}

    static String write(Coding coding) {
        return String.join(
                "\t",
                coding.code(),
                coding.system(),
                coding.otherCodes(),
                coding.concepts(),
                coding.histology(),
                coding.behaviour());
    }

    static Coding read(String text) {
        String[] parts = text.split("\t", -1);
        return new Coding(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
    }
}

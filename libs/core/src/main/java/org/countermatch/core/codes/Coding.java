package org.countermatch.core.codes;

import java.util.Locale;

/**
 * All that says what a record is of. A part that it lacks is empty.
 *
 * @param system whose code it is, such as icd10, or a FHIR system's address
 * @param otherCodes further codes for the same thing, each as {@code system|code}, with spaces between them
 * @param concepts the ids of its OMOP concept and of that concept's ancestors, with spaces between them
 * @param histology with {@code behaviour}, a tumour's morphology in ICD-O-3; its code is the site
 */
public record Coding(
        String code, String system, String otherCodes, String concepts, String histology, String behaviour) {
    /** The code of the record that a source gives for a death. */
    public static final String DEATH = "death";

    public static Coding of(String code, String system) {
        return new Coding(code, system, "", "", "", "");
    }

    /** A code as it is compared: in upper case, with no dots or spaces. */
    public static String fold(String code) {
        return code.replace(".", "").replace(" ", "").toUpperCase(Locale.ROOT);
    }

    /** The code as a user reads it: a tumour's has its morphology too. */
    public String shown() {
        return histology.isEmpty() && behaviour.isEmpty() ? code : code + " " + histology + "/" + behaviour;
    }
}

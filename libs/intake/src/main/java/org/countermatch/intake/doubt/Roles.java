package org.countermatch.intake.doubt;

import java.util.function.Predicate;

/** What the names and codes of a cohort file suggest, where a draft and the readers have to agree. */
public final class Roles {
    private static final Predicate<String> ENTRY = Likeness.named("entry");

    private Roles() {}

    public static boolean isLikeEntry(String name) {
        Header header = new Header(name);
        return header.namesEntry()
                || header.namesDateOfEntry()
                || Likeness.misspells(name, "entry")
                || (ENTRY.test(name) && header.namesTime());
    }

    /** Whether a code or a label is a way to say that there was no event. */
    public static boolean saysNoEvent(String code) {
        return code.matches("(?i)0+|false|no?|none|alive|living|censor.*");
    }

    /** Of a sets table. A birth weight is not. */
    public static boolean isLikeWeight(String name) {
        return new Header(name)
                .is("(log|ln)?(sampling|sample|samp|design|cm)?(log|ln)?(w|wt|wgt|weight)s?|(log)?offset");
    }

    public static boolean isLikeId(String name) {
        return new Header(name).namesPerson();
    }
}

package org.countermatch.intake.doubt;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a column's name suggests, from the words and abbreviations that cohort files share. */
public final class Header {
    private static final Pattern BETWEEN_WORDS =
            Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})|(?<=\\p{L})(?=\\p{N})");
    private static final String UNIT = "(date|dat|dt|time|age|days?|weeks?|months?|years?|yrs?|hours?)";
    private static final String PERSON = "(person|subject|subj|usubj|patient|pat|participant|individual|worker|child)";
    private static final String FOLLOW_UP = "(fu|fup|followup|followed|surv|survival|os)";
    private static final String DEATH = "(death|dead|died|dth|deceased)";
    private static final String OUTCOME = "(" + DEATH
            + "|event|fail|failed|failure|outcome|relapsed?|rel|recur|recurrence|progression|ill|cens|censor|censored)";

    private final List<String> words;
    private final String joined;

    /** The name with no linking words: "Date of entry" is "dateentry". */
    private final String bare;

    public Header(String name) {
        words = Arrays.stream(BETWEEN_WORDS.split(name))
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
        joined = String.join("", words);
        String withoutUnit = String.join(" ", words).replaceAll("\\bin " + UNIT + "$", "$1");
        bare = Arrays.stream(withoutUnit.split(" "))
                .filter(word -> !word.matches("of|at|the|study|cohort"))
                .collect(Collectors.joining());
    }

    /** Whether the whole name, in lower case with nothing between its words, fits the pattern. */
    public boolean is(String pattern) {
        return joined.matches(pattern);
    }

    public boolean namesPerson() {
        return is("[ps]?id|ident|identifier|id(no|nr|num|number)|" + PERSON + "(id|no|nr|num|number)?");
    }

    /** An id of something, which may be a person. */
    public boolean namesId() {
        return namesPerson() || has("id") || is("(seq|serial|record|study|case)(id|no|nr|num|number)|nr|no");
    }

    public boolean namesEntry() {
        return timeOf("entry|enter|entered|start|begin|enroll?(ment|ed)?|inclusion|recruit(ment|ed)|" + FOLLOW_UP
                        + "start|start" + FOLLOW_UP)
                || is("[dat]oe|(age|date|time|t)in|t0|time0");
    }

    /** Dates at which follow-up often starts, though too often not for a draft to take them. */
    boolean namesDateOfEntry() {
        return has("date|dt")
                && has(
                        "index|baseline|regist(ered|ration)|reg|randomi[sz](ed|ation)|enroll?(ment|ed)|recruit(ment|ed)");
    }

    /** Whether one of its words is a unit of time. */
    boolean namesTime() {
        return has(UNIT);
    }

    public boolean namesExit() {
        return namesDuration()
                || timeOf("exit|stop|end|last(seen|contact)|(last|end)" + FOLLOW_UP + "|" + FOLLOW_UP + "end")
                || is("[dat]ox|(age|date|time|t)out|last(date|dt)|(fu|followup)(date|dt)");
    }

    /** A length of follow-up, which is counted from each person's own start. */
    public boolean namesDuration() {
        return is("t|tte|time(in)?(days|weeks|months|years)?|(time|days|weeks|months|years)to" + OUTCOME)
                || (timeOf(FOLLOW_UP) && !is(".*(date|dt|age)"));
    }

    public boolean namesBirth() {
        return timeOf("birth|born|bth") || is("dob|yob|bdate");
    }

    /** The outcome, and nothing else. */
    public boolean namesOutcome() {
        return is("(is|has)?" + OUTCOME + "(ind|indicator|flag|type|code)?|(is)?case|d|delta|alive|xst|(vital|exit|"
                + FOLLOW_UP + "|" + OUTCOME + ")?stat(us)?");
    }

    /** Some outcome, or just some status. */
    public boolean hintsAtOutcome() {
        return namesOutcome() || has(OUTCOME + "|cause|icd|endpoint") || is(".{1,3}stat|" + DEATH + ".*");
    }

    /** A status of something, which is as often an exposure as an outcome. */
    public boolean namesStatus() {
        return has("status|state");
    }

    public boolean namesOutcomeTime() {
        return timeOf(OUTCOME + "|diagnosis|diag|dx|onset");
    }

    /** Whether a 1 may well mean that there was no event. */
    public boolean namesCensoring() {
        return is(".*(cens|alive|surviv).*");
    }

    public boolean namesAge() {
        return has("age") || is("age(in|out|entry|exit|start|stop|end)|(entry|exit|start|stop|end)age|ao[ex]");
    }

    /** A time of any sort, other than an age or a calendar year. */
    public boolean hintsAtTime() {
        return (has("date|dt|days?|weeks|months?|years|hours|y|py|pyrs?|fu|followup|start|stop|end|exit|entry")
                        && !namesAge()
                        && !has("pack|education|school|smoking|smoked|per"))
                || is("(.*(?<!pro|life)time|time.*|.*(start|stop|date))\\d*|do[bex]|t[012]");
    }

    /** Something that people share, whose numbers have no order. */
    public boolean namesGroup() {
        return has("inst|institution|cent(er|re)|site|hospital|clinic|region|litter|family|couple|pair|set|cluster");
    }

    public boolean namesBaselineTrait() {
        return has("sex|gender|male|female|race|trt|treat|treatment|rx|arm|group|grp|exposed|exposure|smoker|smoking");
    }

    private boolean has(String word) {
        Pattern pattern = Pattern.compile(word);
        return words.stream().anyMatch(each -> pattern.matcher(each).matches());
    }

    /** The thing itself, or its time in any unit: entry, "Date of entry", entry_age, tstart, doEnd. */
    private boolean timeOf(String thing) {
        return bare.matches("(do|t|" + UNIT + ")?(" + thing + ")" + UNIT + "{0,2}");
    }
}

package org.countermatch.report.text;

import java.util.ArrayList;
import java.util.List;

/** The works that a report cites, numbered as they first come. */
public final class Bibliography {
    private final List<Citation> cited = new ArrayList<>();

    /** The mark that follows a claim, with its leading space. */
    public String cite(Citation citation) {
        if (!cited.contains(citation)) {
            cited.add(citation);
        }
        return " [" + (cited.indexOf(citation) + 1) + "]";
    }

    public List<String> references() {
        return cited.stream().map(each -> each.text).toList();
    }
}

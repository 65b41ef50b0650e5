package org.countermatch.core.study;

import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;

/** Refuses keys of a study that give follow-up in two ways at once. */
final class FollowUpKeys {
    private FollowUpKeys() {}

    static void check(Study study, Section section) {
        CohortRules followUp = study.followUp();
        Design design = study.hasDesign() ? study.design() : null;
        if (followUp != null
                && followUp.outcome() != null
                && (study.names(SubjectColumn.EVENT)
                        || study.names(SubjectColumn.EVENT_DATE)
                        || !study.eventValues().isEmpty())) {
            throw section.error(
                    "followUp.outcome",
                    "stands in place of columns.event, columns.eventDate and eventValues; keep one or the other");
        }

        if (design != null
                && design.base() != null
                && (followUp != null || !study.codes().isEmpty())) {
            throw section.error("design.base", "has no time, so the study takes neither codes nor followUp");
        }

        if (study.names(SubjectColumn.EVENT_DATE)
                && (study.names(SubjectColumn.EVENT) || !study.eventValues().isEmpty())) {
            throw section.error(
                    "columns.eventDate", "stands in place of columns.event and eventValues; keep one or the other");
        }
        if (design != null
                && design.base() != null
                && (study.rows() == RowLayout.INTERVALS || study.names(SubjectColumn.EVENT_DATE))) {
            throw section.error(
                    "design.base", "has no time, so the study takes neither start-stop rows nor an eventDate");
        }
    }
}

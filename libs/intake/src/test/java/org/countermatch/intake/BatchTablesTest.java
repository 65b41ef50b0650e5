package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.intake.Samples.amendments;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;
import static org.countermatch.intake.Samples.study;

import org.countermatch.core.cohort.Amendment;
import org.countermatch.intake.people.TableAmendments;
import org.junit.jupiter.api.Test;

class BatchTablesTest {
    private static TableAmendments results(String table) {
        return BatchTables.results(study(""), source(table));
    }

    @Test
    void resultsAreFoundUnderATitleAndGoByCodeInAnyCase() {
        assertThat(amendments(results("Plate 1\n\nCode,assay\nlrglwltmwntv,2.5\n")))
                .containsExactly(new Amendment.Measurement("LRGLWLTMWNTV", "assay", 2.5));
    }

    @Test
    void resultsWithoutCodesAreAskedForCodes() {
        assertThat(errors(() -> results("barcode,assay\nLRGLWLTMWNTV,2.5\n")))
                .containsExactly("t.csv row 1: there is no column \"code\"; the columns are \"barcode\", \"assay\"");
        assertThat(errors(() -> results("id,assay\nLRGLWLTMWNTV,2.5\n")))
                .singleElement()
                .asString()
                .contains("results go by their \"code\" alone");
    }
}

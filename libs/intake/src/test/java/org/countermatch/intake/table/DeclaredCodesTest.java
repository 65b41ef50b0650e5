package org.countermatch.intake.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.countermatch.core.study.table.FileFormat;
import org.junit.jupiter.api.Test;

class DeclaredCodesTest {
    private final List<String> warnings = new ArrayList<>();

    private DeclaredCodes codes(Map<String, String> labels, String... names) {
        return new DeclaredCodes("job", labels, List.of(names), FileFormat.Labelled.DETECT, warnings::add);
    }

    @Test
    void aLevelIsNamedByItsCodeOrByItsLabel() {
        Map<String, String> labels = Map.of("1", "Office", "2", "Mine");
        assertThat(codes(labels, "1", "2").find("2")).isEqualTo("2");
        assertThat(codes(labels, "office", "mine").find("2")).isEqualTo("mine");
        assertThat(codes(labels, "Office", "2").find("1")).isEqualTo("Office");
        assertThat(codes(labels, "Office").undeclared("2")).isEqualTo("Mine");
        assertThat(codes(labels, "1").undeclared("2")).isEqualTo("2");
        assertThat(warnings).isEmpty();
    }

    @Test
    void labelsThatAreDigitsAreNotMixedWithCodes() {
        Map<String, String> factor = Map.of("1", "0", "2", "1");
        DeclaredCodes levels = codes(factor, "0", "1");
        assertThat(List.of(levels.find("1"), levels.find("2"))).containsExactly("0", "1");
        assertThat(warnings).isEmpty();

        DeclaredCodes event = codes(factor, "1");
        assertThat(event.find("1")).isEqualTo("1");
        assertThat(event.find("2")).isNull();
        assertThat(warnings).singleElement().asString().contains("both the label of a code", "format.labelled");
    }
}

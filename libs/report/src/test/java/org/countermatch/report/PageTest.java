package org.countermatch.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;

class PageTest {
    private static final String HOSTILE = "</text><b a=\"1\">&{title}{#if}\u0001'";

    @Test
    void aDrawingIsWellFormedWhateverItsTexts() throws Exception {
        Svg svg = new Svg(10);
        svg.text(1.26, 2, "start", true, HOSTILE);
        svg.through(List.of(new double[] {1, 2}, new double[] {3.04, 4}), false);
        String drawing = svg.finish(HOSTILE);
        assertThat(DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(new InputSource(new StringReader(drawing)))
                        .getElementsByTagName("text")
                        .item(0)
                        .getTextContent())
                .isEqualTo(HOSTILE.replace('\u0001', ' '));
        assertThat(drawing).contains("x=\"1.3\" y=\"2.0\"", "points=\"1.0,2.0 3.0,4.0\"");
    }

    @Test
    void everyBlockEscapesItsTextsAndAnEmptyTableTakesNoNumber() {
        Page page = new Page();
        page.add("h1", HOSTILE);
        page.note(HOSTILE);
        page.list(List.of(HOSTILE));
        page.table(new ReportTable("Empty", List.of("a")));
        ReportTable table = new ReportTable(HOSTILE, List.of(HOSTILE, HOSTILE));
        table.add(ReportTable.Kind.LEVEL, HOSTILE, HOSTILE);
        table.notes.add(HOSTILE);
        page.table(table);
        page.figure(new Svg(10), HOSTILE);
        String html = page.finish(HOSTILE);
        assertThat(html)
                .contains("Table 1.", "Figure 1.", "<tr class=\"level\">")
                .doesNotContain("<b a", "Empty", "Table 2.");
        assertThat(html.split("&lt;/text&gt;")).hasSize(13);
    }
}

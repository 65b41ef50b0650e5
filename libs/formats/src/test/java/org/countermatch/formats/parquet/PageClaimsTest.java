package org.countermatch.formats.parquet;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.countermatch.formats.Printed;
import org.countermatch.formats.SmallHeap;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files of one optional column of text with two rows, whose pages are written byte by byte. */
class PageClaimsTest {
    /** The length of the levels, and a run of two ones. */
    private static final String BOTH_PRESENT = "02000000 04 01 ";

    private static final String BOTH_NULL = "02000000 04 00 ";
    /** The one entry "a". */
    private static final String DICTIONARY = "01000000 61";
    /** A variable-length number of about 2^28. It is odd, so as a run's header it announces packed groups. */
    private static final String HUGE = " ffffff7f ";
    /** Differences in blocks of 128 with 4 parts. Their number and the first value follow. */
    private static final String DELTAS = " 8001 04 ";
    /** Two lengths of 1. */
    private static final String ONE_AND_ONE = DELTAS + "02 02 00 00000000 ";

    @Test
    void thePagesAreReadWhileTheirCountsAreTrue() throws IOException {
        assertThat(lines(Encoding.RLE_DICTIONARY, BOTH_PRESENT + "00 03")).containsExactly("x", "a", "a");
        assertThat(lines(Encoding.DELTA_LENGTH_BYTE_ARRAY, BOTH_PRESENT + ONE_AND_ONE + "61 62"))
                .containsExactly("x", "a", "b");
        assertThat(lines(
                        Encoding.DELTA_BYTE_ARRAY, BOTH_PRESENT + DELTAS + "02 00 02 00000000" + ONE_AND_ONE + "61 62"))
                .containsExactly("x", "a", "ab");
    }

    @Test
    void aCountThatAsksForGigabytesIsRefused(@TempDir Path folder) throws Exception {
        List<byte[]> files = List.of(
                file(DICTIONARY, Encoding.RLE_DICTIONARY, "04000000" + HUGE + "00 03"),
                file(DICTIONARY, Encoding.RLE_DICTIONARY, BOTH_PRESENT + "00" + HUGE),
                file(DICTIONARY, Encoding.RLE_DICTIONARY, BOTH_PRESENT + "01" + HUGE + "00"),
                file("ffffff6f 61", Encoding.RLE_DICTIONARY, BOTH_PRESENT + "00 03"),
                file(DICTIONARY, Encoding.PLAIN, BOTH_PRESENT + "ffffff6f 61"),
                file(DICTIONARY, Encoding.DELTA_LENGTH_BYTE_ARRAY, BOTH_PRESENT + DELTAS + HUGE + "02"),
                file(DICTIONARY, Encoding.DELTA_LENGTH_BYTE_ARRAY, BOTH_PRESENT + "80808040 01 02 02"),
                file(DICTIONARY, Encoding.DELTA_BYTE_ARRAY, BOTH_PRESENT + ONE_AND_ONE + DELTAS + HUGE + "02"),
                file(
                        DICTIONARY,
                        Encoding.DELTA_BYTE_ARRAY,
                        BOTH_PRESENT + DELTAS + "02 00 feffff7f 00000000" + ONE_AND_ONE + "61 62"));
        assertThat(SmallHeap.read(folder, files)).hasSameSizeAs(files).allMatch(line -> line.contains("damaged"));
    }

    @Test
    void aPageOfNullsNeedsNoValuesInAnyEncoding() throws IOException {
        for (Encoding encoding : List.of(Encoding.PLAIN, Encoding.RLE_DICTIONARY, Encoding.DELTA_BYTE_ARRAY)) {
            assertThat(lines(encoding, BOTH_NULL)).containsExactly("x", "", "");
        }
    }

    @Test
    void zerosThatPadAPageAreNotValues() throws IOException {
        String padding = " 0000000000000000";
        assertThat(lines(Encoding.RLE_DICTIONARY, "02000000 03 01 01 02 00" + padding))
                .containsExactly("x", "a", "");
        assertThatThrownBy(() -> lines(Encoding.RLE_DICTIONARY, BOTH_PRESENT + "01 02 00" + padding))
                .hasMessageContaining("is a Parquet file that is damaged");
    }

    private static List<String> lines(Encoding encoding, String page) throws IOException {
        return Printed.lines(Source.of("t.parquet", file(DICTIONARY, encoding, page)));
    }

    private static byte[] file(String dictionary, Encoding encoding, String page) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write("PAR1".getBytes(US_ASCII));
        write(
                out,
                new PageHeader(PageType.DICTIONARY_PAGE, 0, 0)
                        .setDictionary_page_header(new DictionaryPageHeader(1, Encoding.PLAIN)),
                dictionary);
        write(
                out,
                new PageHeader(PageType.DATA_PAGE, 0, 0)
                        .setData_page_header(new DataPageHeader(2, encoding, Encoding.RLE, Encoding.RLE)),
                page);
        int size = out.size() - 4;
        ColumnMetaData chunk = new ColumnMetaData(
                Type.BYTE_ARRAY, List.of(encoding), List.of("x"), CompressionCodec.UNCOMPRESSED, 2, size, size, 4);
        List<SchemaElement> schema = List.of(
                new SchemaElement("table").setNum_children(1),
                new SchemaElement("x").setType(Type.BYTE_ARRAY).setRepetition_type(FieldRepetitionType.OPTIONAL));
        RowGroup group = new RowGroup(List.of(new ColumnChunk(4).setMeta_data(chunk)), size, 2);
        Util.writeFileMetaData(new FileMetaData(1, schema, 2, List.of(group)), out);
        BytesUtils.writeIntLittleEndian(out, out.size() - size - 4);
        out.write("PAR1".getBytes(US_ASCII));
        return out.toByteArray();
    }

    private static void write(ByteArrayOutputStream out, PageHeader header, String hex) throws IOException {
        byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));
        Util.writePageHeader(header.setCompressed_page_size(bytes.length).setUncompressed_page_size(bytes.length), out);
        out.write(bytes);
    }
}

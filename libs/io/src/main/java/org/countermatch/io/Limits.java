package org.countermatch.io;

/** The stated limits on input. Each is well above real use, and is refused as soon as it is passed. */
public final class Limits {
    /** Of a table, after decompression. */
    public static final long TABLE_BYTES = 16L << 30;
    /** Of a workbook's sheet, after decompression. */
    public static final long SHEET_BYTES = 2L << 30;
    /** A workbook is held in memory while it is read. */
    public static final int WORKBOOK_BYTES = 200 << 20;
    /** Of a study file or any other small document. */
    public static final int DOCUMENT_BYTES = 256 << 10;

    public static final int ROW_CHARACTERS = 1 << 20;
    public static final int COLUMNS = 32_768;
    public static final int NESTING = 32;
    /** Of an id, a level or a reason. */
    public static final int TEXT_CHARACTERS = 200;
    /** Further errors are counted, but not listed. */
    public static final int ERRORS_LISTED = 10_000;

    private Limits() {}
}

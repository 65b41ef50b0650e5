package org.countermatch.formats.xlsx;

/** What a cell holds. For a formula that is its saved result. */
public sealed interface Cell {
    Cell EMPTY = new Text("");

    /** Also true or false, and a date in ISO form. */
    record Text(String text) implements Cell {}

    /** A number in plain digits, with the leading zeros that its format shows. */
    record Numeral(String text) implements Cell {}

    /** No value; the text says what is there instead. */
    record Fault(String what) implements Cell {}
}

package org.countermatch.formats.xlsx;

import com.fasterxml.aalto.sax.SAXParserFactoryImpl;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.poi.xssf.usermodel.XSSFRelation;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.io.Limits;
import org.xml.sax.Attributes;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * Passes one XML part of a workbook to a handler, within a memory budget. It also mends two things that POI's handlers misread: they pass over
 * every element of the strict format, and they add the guides to pronunciation of East Asian text to a cell's own string. {@code WorkbookTest} has both.
 */
final class PartFilter extends XMLFilterImpl {
    /** Until a row, a string or a style ends, the parser and the handler may each hold all of it, in buffers that double. */
    private static final int HELD_PER_BYTE = 8;

    private static final int KEPT_PER_ITEM = 48;

    private final MemoryBudget budget = new MemoryBudget();
    private long held;
    private long characters;
    private long owed;
    private int depth;
    private boolean inGuide;

    /** What a handler throws when it has read enough. */
    static final class Enough extends SAXException {
        private static final long serialVersionUID = 1;
    }

    private PartFilter() {}

    /** Closes the stream. */
    static void parse(InputStream part, ContentHandler handler) throws IOException {
        PartFilter filter = new PartFilter();
        try (InputStream in = filter.new Charged(part)) {
            // Aalto is quicker than the JDK's parser, and reads no document type or external entity.
            filter.setParent(new SAXParserFactoryImpl().newSAXParser().getXMLReader());
            filter.setContentHandler(handler);
            filter.parse(new InputSource(in));
        } catch (SAXException e) {
            if (!(e instanceof Enough)) {
                throw new IOException(e);
            }
        }
    }

    @Override
    public void startElement(String uri, String name, String qualified, Attributes attributes) throws SAXException {
        if (++depth > Limits.NESTING) {
            throw new SAXException("nested too deeply");
        }
        inGuide |= name.equals("rPh");
        super.startElement(XSSFRelation.NS_SPREADSHEETML, name, qualified, attributes);
    }

    @Override
    public void characters(char[] text, int start, int length) throws SAXException {
        if (!inGuide) {
            characters += length;
            super.characters(text, start, length);
        }
    }

    @Override
    public void endElement(String uri, String name, String qualified) throws SAXException {
        depth--;
        inGuide &= !name.equals("rPh");
        super.endElement(XSSFRelation.NS_SPREADSHEETML, name, qualified);
        boolean kept = name.equals("si") || name.equals("xf");
        if (kept || name.equals("row")) {
            owed += kept ? KEPT_PER_ITEM + 2 * characters : 0;
            characters = 0;
            budget.release(held);
            held = 0;
        }
    }

    /** Takes from the budget whenever the parser asks for more bytes. */
    private final class Charged extends ProxyInputStream {
        Charged(InputStream in) {
            super(in);
        }

        @Override
        protected void afterRead(int bytes) throws IOException {
            budget.take(owed);
            owed = 0;
            held += budget.take((long) HELD_PER_BYTE * Math.max(0, bytes));
        }
    }
}

package org.countermatch.formats.xlsx;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Walks one XML file of a workbook. It goes by local names, which the strict and the transitional format share. */
final class XmlPart implements Closeable {
    private static final XMLInputFactory FACTORY = new InputFactoryImpl();

    static {
        FACTORY.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        FACTORY.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    }

    private final InputStream in;
    private final XMLStreamReader reader;

    XmlPart(InputStream in) throws XMLStreamException {
        this.in = in;
        reader = FACTORY.createXMLStreamReader(in);
    }

    /** Moves to the next element, however deep. False once the named one ends. */
    boolean nextWithin(String parent) throws XMLStreamException {
        while (reader.hasNext()) {
            reader.next();
            if (reader.isStartElement()) {
                return true;
            }
            if (reader.isEndElement() && is(parent)) {
                return false;
            }
        }
        throw new XMLStreamException("no end of " + parent);
    }

    boolean is(String name) {
        return reader.getLocalName().equals(name);
    }

    @Nullable
    String attribute(String name) {
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            if (reader.getAttributeLocalName(i).equals(name)) {
                return reader.getAttributeValue(i);
            }
        }
        return null;
    }

    String attribute(String name, String otherwise) {
        String value = attribute(name);
        return value == null ? otherwise : value;
    }

    boolean flag(String name) {
        String value = attribute(name, "");
        return value.equals("1") || value.equalsIgnoreCase("true");
    }

    String text() throws XMLStreamException {
        return reader.getElementText();
    }

    /** The runs of a string, joined, without the guides to pronunciation that East Asian text has. */
    String richText() throws XMLStreamException {
        String element = reader.getLocalName();
        StringBuilder text = new StringBuilder();
        while (nextWithin(element)) {
            if (is("t")) {
                text.append(text());
            } else if (is("rPh")) {
                while (nextWithin("rPh")) {
                    text();
                }
            }
        }
        return text.toString();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}

package org.countermatch.sources.naaccr;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.countermatch.core.Words;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.sources.delivery.RegistrySource;
import org.jspecify.annotations.Nullable;

/** Streams a NAACCR XML file, a patient at a time. No DTD or entity is read. */
public record NaaccrFile(Path file) implements RegistrySource {
    private static final String NAMESPACE = "http://naaccr.org/naaccrxml";
    private static final int LONGEST_DECLARATION = 200;
    private static final int PATIENTS_BETWEEN_REPORTS = 250_000;

    /** Whether a file, gzipped or not, starts as XML does. */
    public static boolean isXml(Path file) {
        try {
            return new String(Source.of(file).head(256), StandardCharsets.ISO_8859_1)
                    .replace("\0", "")
                    .matches("(?s)[\\x80-\\xff]{0,3}\\s*<(\\?xml|!--|!DOCTYPE|([\\w.-]+:)?NaaccrData).*");
        } catch (IOException reportedByTheReaderOfTables) {
            return false;
        }
    }

    @Override
    public String kind() {
        return "naaccr";
    }

    @Override
    public void read(@Nullable String place, DeliveryWriter out) {
        Source source = Source.of(file);
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try (InputStream in = source.open()) {
            XMLStreamReader xml = reader(factory, new BufferedInputStream(in));
            while (xml.next() != XMLStreamConstants.START_ELEMENT) {
                if (xml.getEventType() == XMLStreamConstants.DTD) {
                    throw source.error(line(xml), "has a DOCTYPE, which NAACCR XML never has; remove it");
                }
            }
            if (!is(xml, "NaaccrData")) {
                throw source.error(line(xml), "is XML, but not NAACCR XML, which starts with NaaccrData");
            }
            Patients patients = new Patients(source, out);
            Set<String> asked = out.request().filter().columns();
            Items root = new Items(line(xml));
            for (long count = 0; nextChild(xml, root, "Patient", Set.of()); ) {
                Items patient = new Items(line(xml));
                List<Items> tumours = new ArrayList<>();
                while (nextChild(xml, patient, "Tumor", Set.of())) {
                    Items tumour = new Items(line(xml));
                    nextChild(xml, tumour, "", asked);
                    tumours.add(tumour);
                }
                patients.add(root.get("registryId"), patient, tumours);
                if (++count % PATIENTS_BETWEEN_REPORTS == 0) {
                    out.request().progress().accept("Read " + Words.count(count, "patient", "patients"));
                }
            }
            while (xml.hasNext()) {
                xml.next();
            }
            patients.finish();
        } catch (XMLStreamException e) {
            throw source.error(
                    e.getLocation() == null
                            ? null
                            : Long.valueOf(e.getLocation().getLineNumber()),
                    "is not well-formed XML, or is cut short: "
                            + String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", ""));
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }

    /** Takes an element's items up to its next child of that name, and says whether there is one. Those that are asked for are also kept by their names in lower case. */
    private static boolean nextChild(XMLStreamReader xml, Items items, String child, Set<String> asked)
            throws XMLStreamException {
        for (int depth = 0; depth >= 0; ) {
            int event = xml.next();
            if (event == XMLStreamConstants.END_ELEMENT) {
                depth--;
            } else if (event == XMLStreamConstants.START_ELEMENT) {
                String id = xml.getAttributeValue(null, "naaccrId");
                if (depth == 0 && is(xml, child)) {
                    return true;
                }
                if (depth == 0
                        && is(xml, "Item")
                        && id != null
                        && (Items.READ.contains(id) || asked.contains(id.toLowerCase(Locale.ROOT)))) {
                    String text = xml.getElementText().strip();
                    items.values().put(id, text);
                    if (!asked.isEmpty()) {
                        items.values().put(id.toLowerCase(Locale.ROOT), text);
                    }
                } else {
                    depth++;
                }
            }
        }
        return false;
    }

    private static boolean is(XMLStreamReader xml, String name) {
        String space = xml.getNamespaceURI();
        return xml.getLocalName().equals(name) && (space == null || space.isEmpty() || space.equals(NAMESPACE));
    }

    private static long line(XMLStreamReader xml) {
        return xml.getLocation().getLineNumber();
    }

    /** NAACCR's own library declares Java's names of encodings, such as Cp1252, which the parser does not know. */
    private static XMLStreamReader reader(XMLInputFactory factory, BufferedInputStream in)
            throws IOException, XMLStreamException {
        in.mark(LONGEST_DECLARATION);
        Matcher declared = Pattern.compile("<\\?xml[^>]*encoding\\s*=\\s*[\"'](?!(?i:utf))(\\w[\\w.-]*)")
                .matcher(new String(in.readNBytes(LONGEST_DECLARATION), StandardCharsets.ISO_8859_1));
        in.reset();
        return declared.lookingAt() && Charset.isSupported(declared.group(1))
                ? factory.createXMLStreamReader(new InputStreamReader(
                        in, Charset.forName(declared.group(1)).newDecoder()))
                : factory.createXMLStreamReader(in);
    }
}

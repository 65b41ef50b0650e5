package org.countermatch.formats.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.poi.openxml4j.opc.PackagePart;
import org.apache.poi.openxml4j.opc.ZipPackagePart;
import org.apache.poi.openxml4j.util.ZipFileZipEntrySource;
import org.countermatch.formats.binary.MemoryBudget;

/** A workbook's zip as POI sees it. POI builds a tree of each list of parts and links, so what it reads by itself comes out of a budget. */
final class WorkbookZip extends ZipFileZipEntrySource {
    /** About how much larger a tree is than the densest XML. */
    private static final int TREE = 32;

    /** No cell depends on these, and a sheet's links can be as many as its rows. */
    private static final Pattern UNUSED =
            Pattern.compile("(?i)docProps/|/drawings/|/charts/|sheets/_rels/|(?<!\\.xml|\\.rels)$");

    private final MemoryBudget budget = new MemoryBudget();

    WorkbookZip(byte[] content) throws IOException {
        super(ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(content))
                .get());
    }

    @Override
    public Enumeration<? extends ZipArchiveEntry> getEntries() {
        List<? extends ZipArchiveEntry> entries = Collections.list(super.getEntries());
        entries.removeIf(entry -> UNUSED.matcher(entry.getName()).find());
        return Collections.enumeration(entries);
    }

    @Override
    public InputStream getInputStream(ZipArchiveEntry entry) throws IOException {
        budget.take(Math.multiplyExact(entry.getSize(), TREE));
        return BoundedInputStream.builder()
                .setInputStream(super.getInputStream(entry))
                .setMaxCount(entry.getSize())
                .get();
    }

    /** A part of any size, for a reader that keeps a budget of its own. */
    InputStream stream(PackagePart part) throws IOException {
        return super.getInputStream(((ZipPackagePart) part).getZipArchive());
    }
}

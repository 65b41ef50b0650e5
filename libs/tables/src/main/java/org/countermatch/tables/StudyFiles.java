package org.countermatch.tables;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.ExportMark;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.WrittenStudy;
import org.countermatch.tables.draft.OpenKey;
import org.countermatch.tables.records.CodeFiles;
import org.jspecify.annotations.Nullable;

/** Reads and checks a study as its author wrote it. */
public final class StudyFiles {
    private StudyFiles() {}

    /** The id is used if the file has none. A draft with an open key is refused. */
    public static Study read(Source source, @Nullable String defaultId) {
        return read(source, Documents.mapping(source), defaultId);
    }

    /** Its code lists may have files of their own beside it. */
    public static Study read(Path file, @Nullable String defaultId) {
        Source source = Source.of(file);
        return read(source, CodeFiles.inline(Documents.mapping(source), file), defaultId);
    }

    private static Study read(Source source, Map<String, @Nullable Object> document, @Nullable String defaultId) {
        // Only the service knows what it awaits or doubts, so a definition that was copied from a status loses those.
        if (document.get(ExportMark.KEY) == null) {
            document.remove(Study.AWAITED_CODES);
            document.remove(Study.DOUBTS);
        }
        document.putIfAbsent("id", defaultId);
        try {
            OpenKey.refuseAny(document);
            return WrittenStudy.checked(Study.of(document));
        } catch (InvalidInputException e) {
            throw e.in(source.name());
        }
    }

}

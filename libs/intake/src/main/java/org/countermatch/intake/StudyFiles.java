package org.countermatch.intake;

import java.nio.file.Path;
import java.util.Map;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.WrittenStudy;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.intake.draft.OpenKey;
import org.countermatch.intake.records.CodeFiles;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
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

package org.countermatch.core.study;

import java.util.Locale;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;

/** What a study has to meet when someone writes or changes it. A stored one that does not still loads, and its estimates say what is amiss. */
public final class WrittenStudy {
    private WrittenStudy() {}

    /** The study of an export is a stored one, and passes. */
    public static Study checked(Study study) {
        if (study.export() != null) {
            return study;
        }
        if (study.hasDesign()
                && study.design().twoStage()
                && !study.design().calipers().isEmpty()) {
            throw error(
                    "design.match",
                    "cannot have a caliper beside a firstStage, since the controls could not be weighted; match on groups in its place");
        }
        study.codes().damaged().forEach((list, codes) -> {
            throw error(
                    "codes." + list,
                    "has " + Words.list(codes)
                            + ", which a spreadsheet seems to have cut to 15 digits or fewer. Take the list from its source again, and keep the codes as text");
        });
        for (Model model : study.models().values()) {
            double columns =
                    model.terms().stream().mapToDouble(Term::statedColumns).sum();
            if (columns > Model.MOST_COEFFICIENTS) {
                throw error(
                        "models." + model.name(),
                        String.format(
                                Locale.ROOT,
                                "asks for %,.0f coefficients, and a model can have %d. Use fewer products, levels or df",
                                columns,
                                Model.MOST_COEFFICIENTS));
            }
            CompetingEvents.objection(study, model).ifPresent(why -> {
                throw error("models." + model.name() + ".absoluteRisks", "cannot be given: " + why);
            });
        }
        return study;
    }

    private static InvalidInputException error(String key, String message) {
        return new InvalidInputException(new InputError(null, null, key, key + " " + message));
    }
}

package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.MergedTimes;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.design.Strata;
import org.countermatch.core.study.variable.Variable;

/**
 * Fixes, once, the strata that a design takes from the data: cuts at the cases' quantiles, and the order of undeclared
 * levels when {@code perStratum} is a list. Left to move with each report, they would redraw every set. The result is
 * written into the study.
 */
public final class StrataResolution {
    private static final String[] CUTS = {"design", "cuts", "resolved"};
    private static final String[] LEVELS = {"design", "strata"};

    private StrataResolution() {}

    /** For a growing cohort: the study as it is, until there is data enough. */
    public static Study live(Study study, Cohort people, Horizon horizon) {
        return resolve(study, people, horizon, true);
    }

    /** For an extract, which has no more data to wait for. */
    public static Study frozen(Study study, Cohort people, Horizon horizon) {
        Study resolved = resolve(study, people, horizon, false);
        Scheme design = resolved.design().scheme();
        if (!design.resolved()) {
            throw new InvalidInputException(
                    design.strata() instanceof Strata.CaseQuantiles
                            ? "caseQuantiles needs cases who differ in "
                                    + by(design).name() + "; give cuts instead"
                            : "perStratum lists more numbers than " + by(design).name()
                                    + " has levels in the data; declare its levels");
        }
        return resolved;
    }

    /** A definition sent again keeps what was resolved for it, provided that the design is otherwise the same. */
    public static Study carryOver(Study stored, Study sent) {
        if (sent.design().scheme().resolved()) {
            return sent;
        }
        for (String[] key : List.of(CUTS, LEVELS)) {
            Optional<Object> recorded = stored.document().find(key);
            try {
                if (recorded.isPresent()
                        && sent.with(recorded.get(), key)
                                .document()
                                .find("design")
                                .equals(stored.document().find("design"))) {
                    return sent.with(recorded.get(), key);
                }
            } catch (InvalidInputException anotherDesign) {
                return sent;
            }
        }
        return sent;
    }

    private static Study resolve(Study study, Cohort people, Horizon horizon, boolean live) {
        Scheme design = study.design().scheme();
        if (design.resolved()) {
            return study;
        }
        TimeAxis axis = new TimeAxis(people, study.timescale(), MergedTimes.DISTINCT);
        Stream<FollowUp> enrolled = IntStream.range(0, people.size())
                .filter(design.strata() instanceof Strata.CaseQuantiles ? people::hasEvent : people::isEnrolled)
                .mapToObj(row -> requireNonNull(axis.followUp(row)));
        if (design.strata() instanceof Strata.CaseQuantiles quantiles) {
            double[] values = enrolled.filter(each -> each.failed() && horizon.covers(each, study))
                    .mapToDouble(each -> (Double) each.designValueAt(by(design), each.exit()))
                    .toArray();
            // All cases are alike while, say, the exposures have not arrived. Cuts fixed then would be useless for
            // good.
            boolean ready = Arrays.stream(values).distinct().count() > 1
                    && (!live || values.length >= quantiles.minimumCases());
            return ready ? study.with(Stratifier.quantiles(values, quantiles.count()), CUTS) : study;
        }
        List<String> levels = enrolled.flatMap(each -> each.stretches().stream()
                        .map(stretch -> (String) each.designValueAt(by(design), stretch.exit())))
                .distinct()
                .sorted(by(design).asCategory().orElseThrow().order())
                .toList();
        if (levels.size() > design.membersPerCase().size()) {
            throw new InvalidInputException(
                    "perStratum lists " + design.membersPerCase().size() + " numbers, but "
                            + by(design).name() + " has " + levels.size() + " levels: " + Words.list(levels));
        }
        return levels.size() == design.membersPerCase().size() ? study.with(levels, LEVELS) : study;
    }

    private static Variable by(Scheme scheme) {
        return requireNonNull(scheme.by(), "only strata can be unresolved");
    }
}

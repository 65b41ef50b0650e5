package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.likelihood.Glide;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** A whole cohort, for Cox's partial likelihood. */
public final class CohortObservations implements Observations {
    /** Of the other people's places in the risk sets, the share that cases may take. A log ratio is too small by about half of it. */
    private static final double MOST_DISPLACED = 0.05;

    private static final String REMEDY =
            "Wait for the lab, or use the design {type: caseCohort, fraction: 1}, which weights those who are measured";

    private final CaseResponse response = new CaseResponse();
    private final CohortRows cohort;
    private final CoxLikelihood likelihood;
    private final Map<String, Integer> leftOut = new TreeMap<>();

    /** Up to so many, a row is kept for each person at each failure. */
    public static final long FEW_ROWS = 200_000;

    /** With a row for each value that someone has at a failure. */
    public static CohortObservations rowByRow(Study study, Model model, Cohort people, Horizon horizon) {
        return new CohortObservations(study, model, people, horizon, Long.MAX_VALUE);
    }

    /** @param mostRows beyond so many rows for values that glide, those are worked out at each failure and not kept */
    public CohortObservations(Study study, Model model, Cohort people, Horizon horizon, long mostRows) {
        TimeAxis axis = new TimeAxis(people, study.timescale(), new FractionalTimes(study, people).merged());
        int[] order = people.rowsById();
        CohortRows few =
                new CohortRows(study, model, model.variables(), axis, order, horizon, mostRows < Long.MAX_VALUE);
        cohort = few.legs != null && 0 < few.legs.places() && few.legs.places() <= mostRows
                ? new CohortRows(study, model, model.variables(), axis, order, horizon, false)
                : few;
        likelihood = cohort.likelihood(null);
        List<Variable> measured =
                model.needed().stream().filter(Variable::measured).toList();
        for (int row = 0; !measured.isEmpty() && !cohort.warnings().isEmpty() && row < people.size(); row++) {
            if (people.isEnrolled(row)) {
                PersonData person = people.data(row);
                response.add(people.hasEvent(row), measured.stream().allMatch(variable -> variable.collected(person)));
            }
        }
        if (likelihood.failures() < cohort.cases) {
            LeftOut reasons = new LeftOut(model);
            int unmeasured = (int) CohortRows.cases(study, model, axis, order, horizon).stream()
                    .filter(each -> !reasons.isMeasured(each.valuesAt(model.variables(), each.exit())))
                    .count();
            leftOut.put(CASE_NOT_MEASURED, unmeasured);
            leftOut.put(LeftOut.CASE_MISSING_COVARIATE, cohort.cases - unmeasured - likelihood.failures());
        }
        leftOut.put(NO_POSSIBLE_CONTROL, likelihood.loneFailures());
        leftOut.values().removeIf(count -> count == 0);
    }

    /** By row, whose it is. */
    public int[] people() {
        return cohort.spans.people();
    }

    @Override
    public Rows rows() {
        return cohort.rows;
    }

    @Override
    public Likelihood likelihood() {
        return likelihood;
    }

    @Override
    public int sets() {
        return cohort.cases;
    }

    @Override
    public Map<String, Integer> leftOut() {
        return leftOut;
    }

    @Override
    public @Nullable String awaited() {
        return response.differs() && Math.abs(response.displaced()) > MOST_DISPLACED
                ? "So far " + response + ", which would distort the risk sets. " + REMEDY + "."
                : null;
    }

    @Override
    public List<String> warnings() {
        return cohort.warnings();
    }

    @Override
    public List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta) {
        if (response.differs() && Math.abs(Math.log(response.ratio())) > Representation.HARMLESS_MISSING) {
            throw new UnfitModelException(response + ". " + REMEDY);
        }
        return likelihood(matrix)
                .hazard(requireNonNull(model.risks(theta)), cohort.instants::stratumAt, cohort.instants::timeAt);
    }

    @Override
    public Objective objective(ModelMatrix matrix) {
        return new Objective(matrix.risks(matrix.cells()), likelihood(matrix));
    }

    private CoxLikelihood likelihood(ModelMatrix matrix) {
        Glide glide = cohort.legs == null ? null : cohort.legs.glide(matrix, cohort.rows);
        return glide == null ? likelihood : likelihood.gliding(glide, cohort.instants.times());
    }
}

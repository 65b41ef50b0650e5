package org.countermatch.core.fit;

import static org.countermatch.core.Fixtures.map;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;

/**
 * A cohort with delayed entry, and its sample. The rate is 0.004 exp(0.6 lab + 0.3 z). The measured lab goes with y, z and the entry;
 * x is noise to match on, and g one of so many clinics.
 */
public final class SimulatedCohort {
    public static final double LAB = 0.6;
    /** Over (5, 15], at lab 1 and z 0. */
    public static final double RISK = -Math.expm1(-10 * 0.004 * Math.exp(LAB));

    public final Study study;
    public final Cohort people = new Cohort();
    final List<SampledSet> sets;

    public SimulatedCohort(long seed, int size, int clinics, Map<String, Object> design, Object... model) {
        Map<String, Object> keys = map(
                "formula",
                "lab + z",
                "estimator",
                "weighted",
                "predict",
                map("lab", "y + z"),
                "absoluteRisks",
                map("q", map("from", 5, "to", 15, "profile", map("lab", 1, "z", 0, "g", "0"))));
        keys.putAll(map(model));
        study = Fixtures.study("seed", seed, "design", design, "models", map("main", keys));
        SplittableRandom random = new SplittableRandom(seed);
        for (int i = 0; i < size; i++) {
            double y = random.nextGaussian();
            double z = random.nextGaussian();
            double entry = 5 * random.nextDouble();
            double lab = 0.7 * y + 0.3 * z + 0.1 * (entry - 2.5) + 0.65 * random.nextGaussian();
            double onset = entry + random.nextExponential() / (0.004 * Math.exp(LAB * lab + 0.3 * z));
            double end = entry + 5 + 15 * random.nextDouble();
            int row = people.ids().add("p" + i);
            people.enrol(
                    row,
                    Double.NaN,
                    Math.floor(entry * 1e4) / 1e4,
                    Math.ceil(Math.min(onset, end) * 1e4) / 1e4,
                    false,
                    onset <= end);
            people.values().column("x").setNumber(row, random.nextDouble());
            people.values().column("y").setNumber(row, y);
            people.values().column("z").setNumber(row, z);
            people.values().column("g").set(row, "" + random.nextInt(clinics));
            people.measurements().column("lab").setNumber(row, lab);
        }
        sets = Sampler.over(study, people, Horizon.COMPLETE).sets();
    }

    public SimulatedCohort measuredOnly(IntPredicate rows) {
        for (int row = 0; row < people.size(); row++) {
            if (!rows.test(row)) {
                people.measurements().column("lab").setNumber(row, Double.NaN);
            }
        }
        return this;
    }

    /** The rows of the members of the earliest sets. */
    public IntPredicate inFirstSets(double share) {
        BitSet rows = new BitSet();
        sets.subList(0, (int) (share * sets.size()))
                .forEach(set -> set.members().forEach(member -> rows.set(people.rowOf(member.id()))));
        return rows::get;
    }

    public double value(String variable, int row) {
        return people.values().column(variable).number(row);
    }

    public SampledCohort data() {
        return new SampledCohort(study, people, Horizon.COMPLETE, sets).measuredInSetsOnly();
    }

    public Estimate fit() {
        return Fitter.fit(data(), study.models().get("main"), 0);
    }
}

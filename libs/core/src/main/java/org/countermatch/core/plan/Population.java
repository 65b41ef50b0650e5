package org.countermatch.core.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.document.Section;

/**
 * A large cohort in which everyone is of one of a few kinds.
 *
 * @param parameters the names of the model's log rate ratios
 * @param effects their true values
 */
public record Population(List<String> parameters, List<Double> effects, List<Kind> kinds) {
    private static final double EXTREME = 1e6;

    /** A share of the cohort with one stratum and one value of each of the model's columns. */
    public record Kind(int stratum, double share, List<Double> columns) {}

    public Population {
        kinds = kinds.stream().filter(kind -> kind.share() > 0).toList();
    }

    /** An exposure Z, with the strata negative and positive on its surrogate. */
    public static Population withSurrogate(
            double prevalence, double sensitivity, double specificity, double rateRatio) {
        return new Population(
                List.of("Z"),
                List.of(Math.log(rateRatio)),
                List.of(
                        new Kind(0, (1 - prevalence) * specificity, List.of(0.0)),
                        new Kind(0, prevalence * (1 - sensitivity), List.of(1.0)),
                        new Kind(1, (1 - prevalence) * (1 - specificity), List.of(0.0)),
                        new Kind(1, prevalence * sensitivity, List.of(1.0))));
    }

    /** X, whose values are the strata, and Z. The rate ratios are those of X, of Z, and if there is a third, of XZ. */
    public static Population withTwoFactors(
            double prevalenceX, double prevalenceZ, double oddsRatio, List<Double> rateRatios) {
        // The root of a quadratic, in the form that does not cancel as the odds ratio nears 1.
        double b = 1 + (prevalenceX + prevalenceZ) * (oddsRatio - 1);
        double both = 2
                * oddsRatio
                * prevalenceX
                * prevalenceZ
                / (b + Math.sqrt(b * b - 4 * oddsRatio * (oddsRatio - 1) * prevalenceX * prevalenceZ));
        double[] shares = {1 - prevalenceX - prevalenceZ + both, prevalenceZ - both, prevalenceX - both, both};
        List<Kind> kinds = new ArrayList<>();
        for (int i = 0; i < shares.length; i++) {
            double x = i >> 1;
            double z = i & 1;
            kinds.add(new Kind(i >> 1, shares[i], List.of(x, z, x * z).subList(0, rateRatios.size())));
        }
        return new Population(
                List.of("X", "Z", "XZ").subList(0, rateRatios.size()),
                rateRatios.stream().map(Math::log).toList(),
                kinds);
    }

    static Population read(Section section) {
        if (section.has("prevalence") || !section.has("prevalenceX")) {
            return withSurrogate(
                    section.between("prevalence", 0, 1),
                    share(section, "sensitivity"),
                    share(section, "specificity"),
                    ratio(section, "rateRatio"));
        }
        List<Double> ratios = new ArrayList<>(List.of(ratio(section, "rateRatioX"), ratio(section, "rateRatioZ")));
        if (section.has("rateRatioXZ")) {
            ratios.add(ratio(section, "rateRatioXZ"));
        }
        return withTwoFactors(
                section.between("prevalenceX", 0, 1),
                section.between("prevalenceZ", 0, 1),
                ratio(section, "oddsRatioXZ"),
                ratios);
    }

    double risk(Kind kind) {
        return Math.exp(IntStream.range(0, effects.size())
                .mapToDouble(j -> effects.get(j) * kind.columns().get(j))
                .sum());
    }

    List<Kind> stratum(int stratum) {
        return kinds.stream().filter(kind -> kind.stratum() == stratum).toList();
    }

    static double share(List<Kind> kinds) {
        return kinds.stream().mapToDouble(Kind::share).sum();
    }

    private static double share(Section section, String key) {
        double value = section.number(key);
        if (value < 0 || value > 1) {
            throw section.error(key, "must be from 0 to 1, not " + Decimals.format(value));
        }
        return value;
    }

    private static double ratio(Section section, String key) {
        return section.between(key, 1 / EXTREME, EXTREME);
    }
}

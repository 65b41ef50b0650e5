import java.util.List;
import java.util.Map;
import java.util.Random;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;

/**
 * Uses libs/core as a library: makes up a cohort in which exposure doubles the rate, draws counter-matched sets, and fits them.
 *
 * <pre>java -cp "cli/target/lib/*" examples/DrawAndFit.java</pre>
 */
public class DrawAndFit {
    public static void main(String[] arguments) {
        Study study = Study.of(Map.of(
                "id", "example",
                "seed", 1,
                "variables", Map.of("proxy", Map.of("type", "category"), "exposed", Map.of("type", "number")),
                "design", Map.of("type", "counterMatching", "by", "proxy"),
                "models", Map.of("main", Map.of("formula", "exposed"))));

        Random random = new Random(1);
        Cohort cohort = new Cohort();
        for (int i = 0; i < 50_000; i++) {
            boolean exposed = random.nextDouble() < 0.1;
            double onset = random.nextExponential() / (exposed ? 0.004 : 0.002);
            int row = cohort.ids().add("person-" + i);
            cohort.enrol(row, Double.NaN, 0, Math.min(onset, 10), false, onset <= 10);
            cohort.values().column("exposed").setNumber(row, exposed ? 1 : 0);
            cohort.values().column("proxy").set(row, exposed == (random.nextDouble() < 0.9) ? "likely" : "unlikely");
        }

        List<SampledSet> sets = Sampler.over(study, cohort, Horizon.COMPLETE).sets();
        Estimate estimate = Fitter.fit(study, study.models().get("main"), sets, 0);
        Coefficient effect = estimate.coefficients().get(0);
        System.out.println(sets.size() + " sets give a rate ratio of " + Math.exp(effect.estimate()));
    }
}

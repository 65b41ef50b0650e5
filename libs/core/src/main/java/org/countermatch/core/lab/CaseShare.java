package org.countermatch.core.lab;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * Chooses from a sample that no plate can hold, such as a case-cohort study's, so that every plate has the same share of cases. A plate's
 * error then falls on cases and on others alike.
 *
 * <p>The others are held back, to go with the cases as those come. Where one kind runs short, people who have been assayed go again as
 * bridges. They are taken at random, so each earlier plate gives them up in proportion and ends with the same share as the new ones.
 */
final class CaseShare {
    /** Fewer bridges than this share of the new specimens would change too little to repay them. */
    private static final double WORTH_BRIDGING = 0.02;

    private final List<String> newCases;
    private final List<String> newOthers;
    private final List<String> assayedCases;
    private final List<String> assayedOthers;

    CaseShare(List<Donor> waiting, List<Donor> assayed, Random random) {
        newCases = shuffled(waiting, true, random);
        newOthers = shuffled(waiting, false, random);
        assayedCases = shuffled(assayed, true, random);
        assayedOthers = shuffled(assayed, false, random);
    }

    /** All who wait, with any bridges. The cases come first. */
    List<String> all(boolean bridged) {
        return choose(newOthers.size(), bridged);
    }

    /**
     * The cases who wait, and the others who are due with them: as many for each as on the earlier plates.
     *
     * @param expectedCases in the end, which sets the share of the first plates; 0 for as many as there are others
     */
    List<String> due(int expectedCases, boolean bridged) {
        int others = newOthers.size() + assayedOthers.size();
        int cases = Math.max(newCases.size() + assayedCases.size(), expectedCases > 0 ? expectedCases : others);
        double othersPerCase = assayedCases.isEmpty() || assayedOthers.isEmpty()
                ? (double) others / cases
                : (double) assayedOthers.size() / assayedCases.size();
        int wanted = (int) Math.round(othersPerCase * newCases.size());
        return choose(Math.min(wanted, newOthers.size()), bridged && wanted > newOthers.size());
    }

    private List<String> choose(int others, boolean bridged) {
        int cases = newCases.size();
        List<String> chosen = new ArrayList<>(newCases);
        if (bridged) {
            chosen.addAll(bridges(assayedCases, cases, assayedOthers.size(), others));
            chosen.addAll(bridges(assayedOthers, others, assayedCases.size(), cases));
        }
        chosen.addAll(newOthers.subList(0, others));
        return chosen;
    }

    /** Those of one kind who bring the new plates to the share that this kind has among all. */
    private static List<String> bridges(List<String> assayed, int fresh, int assayedOpposite, int freshOpposite) {
        if (freshOpposite == 0) {
            return List.of();
        }
        double missing = (double) freshOpposite * (assayed.size() + fresh) / (assayedOpposite + freshOpposite) - fresh;
        return fresh > 0 && missing < WORTH_BRIDGING * (fresh + freshOpposite)
                ? List.of()
                : assayed.subList(0, (int) Math.min(assayed.size(), Math.max(fresh > 0 ? 0 : 1, Math.round(missing))));
    }

    private static List<String> shuffled(List<Donor> donors, boolean cases, Random random) {
        List<String> ids = donors.stream()
                .filter(donor -> donor.isCase() == cases)
                .map(Donor::id)
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(ids, random);
        return ids;
    }
}

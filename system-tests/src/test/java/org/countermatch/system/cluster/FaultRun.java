package org.countermatch.system.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Every kind of fault in turn, in a random order. -Dfaults sets their number, -Dtogether how many tiers are struck at once, and -Dseed the order. */
class FaultRun {
    @Test
    void nothingAcknowledgedIsLostAndTheResultIsTheOfflineOne() throws Exception {
        Random random = new Random(Long.getLong("seed", 1));
        List<Fault> deck = new ArrayList<>();
        while (deck.size() < Integer.getInteger("faults", Fault.values().length)) {
            List<Fault> kinds = new ArrayList<>(List.of(Fault.values()));
            Collections.shuffle(kinds, random);
            deck.addAll(kinds);
        }
        deck.subList(Integer.getInteger("faults", deck.size()), deck.size()).clear();
        List<List<Fault>> rounds = new ArrayList<>();
        while (!deck.isEmpty()) {
            Map<Fault.Tier, Fault> round = new EnumMap<>(Fault.Tier.class);
            for (Iterator<Fault> next = deck.iterator();
                    next.hasNext() && round.size() < Integer.getInteger("together", 1); ) {
                Fault fault = next.next();
                if (round.putIfAbsent(fault.tier, fault) == null) {
                    next.remove();
                }
            }
            // A disk fills only while something writes to it.
            rounds.add(round.values().stream()
                    .sorted(Comparator.comparing(fault -> fault != Fault.FILL_DISK))
                    .toList());
        }
        try (Cluster cluster = new Cluster()) {
            cluster.start();
            new Ordeal(cluster, random).run(rounds);
        }
    }
}

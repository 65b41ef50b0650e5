package org.countermatch.system.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Every kind of fault alone, in an order that -Dseed sets. With -Dfaults, so many of them, one of each tier at a time. */
class FaultRun {
    private final Random random = new Random(Long.getLong("seed", 1));

    private List<Fault> shuffled(Stream<Fault> kinds) {
        List<Fault> deck = new ArrayList<>(kinds.toList());
        Collections.shuffle(deck, random);
        return deck;
    }

    private List<List<Fault>> together(int faults) {
        List<Iterator<Fault>> tiers = Stream.of(Fault.Tier.values())
                .map(tier -> Stream.generate(
                                () -> shuffled(Stream.of(Fault.values()).filter(fault -> fault.tier == tier)))
                        .flatMap(List::stream)
                        .iterator())
                .toList();
        List<List<Fault>> rounds = new ArrayList<>();
        for (int left = faults; left > 0; left -= tiers.size()) {
            // A disk fills only while something writes to it, so that goes first.
            rounds.add(tiers.stream()
                    .limit(left)
                    .map(Iterator::next)
                    .sorted(Comparator.comparing(fault -> fault != Fault.FILL_DISK))
                    .toList());
        }
        return rounds;
    }

    @Test
    void nothingAcknowledgedIsLostAndTheResultIsTheOfflineOne() throws Exception {
        Integer faults = Integer.getInteger("faults");
        List<List<Fault>> rounds = faults == null
                ? shuffled(Stream.of(Fault.values())).stream().map(List::of).toList()
                : together(faults);
        try (Cluster cluster = new Cluster()) {
            cluster.start();
            new Ordeal(cluster, random).run(rounds);
        }
    }
}

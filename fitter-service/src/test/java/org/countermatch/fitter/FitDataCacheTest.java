package org.countermatch.fitter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.countermatch.core.sampling.SampledSet;
import org.junit.jupiter.api.Test;

class FitDataCacheTest {
    private final FitDataCache cache = new FitDataCache();
    private int reads;

    @Test
    void revisionsThatPassedThroughAreNotReadAgain() {
        at(1);
        cache.arrived("s", 2, adding("a"));
        cache.arrived("s", 3, new FitData.Delta(adding("b").revised(), List.of("a"), List.of()));
        cache.arrived("s", 4, adding("c"));
        assertThat(at(3).sets).containsOnlyKeys("b");
        assertThat(at(4).sets).containsOnlyKeys("b", "c");
        assertThat(reads).isOne();
    }

    @Test
    void aGapAnErasureOrAMoveToAnotherReplicaMakesItRead() {
        at(1);
        cache.arrived("s", 3, adding("a"));
        assertThat(at(3).sets).isEmpty();
        cache.arrived("s", 4, null);
        at(3);
        cache.keepOnly(study -> false);
        at(3);
        assertThat(reads).isEqualTo(4);
    }

    private FitData at(long revision) {
        return cache.open("s").apply(revision, () -> {
            reads++;
            return new FitData(revision);
        });
    }

    private static FitData.Delta adding(String set) {
        return new FitData.Delta(List.of(new SampledSet(set, null, List.of())), List.of(), List.of());
    }
}

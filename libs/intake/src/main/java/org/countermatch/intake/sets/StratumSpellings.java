package org.countermatch.intake.sets;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.study.Study;
import org.countermatch.intake.doubt.Spellings;

/** A sets table's strata are spelt as freely as any category's levels, and a stray spelling would be a stratum of its own. */
final class StratumSpellings {
    private final Map<String, String> strata;
    private final List<List<String>> doubts;

    StratumSpellings(Study study, Collection<Member> members) {
        Set<String> declared = study.variables().values().stream()
                .flatMap(variable -> variable.asCategory().stream())
                .flatMap(category -> category.levels().stream())
                .collect(Collectors.toSet());
        Map<String, Long> counts =
                members.stream().collect(Collectors.groupingBy(Member::stratum, Collectors.counting()));
        strata = Spellings.levels(counts, declared);
        doubts = Spellings.doubts(counts.keySet(), declared);
    }

    Member joined(Member member) {
        String stratum = strata.getOrDefault(member.stratum(), member.stratum());
        return stratum.equals(member.stratum())
                ? member
                : new Member(
                        member.id(),
                        member.isCase(),
                        stratum,
                        member.atRisk(),
                        member.sampled(),
                        member.weight(),
                        member.values());
    }

    /** Spellings that may be two strata, as genotypes are, but whose counts in this set are those of one. */
    Optional<String> contradiction(List<Member> set) {
        for (List<String> alike : doubts) {
            List<Member> members = set.stream()
                    .filter(member -> alike.contains(member.stratum()))
                    .toList();
            List<String> written = members.stream()
                    .map(Member::stratum)
                    .distinct()
                    .map(Words::quote)
                    .toList();
            if (written.size() > 1
                    && members.stream()
                            .allMatch(member -> member.sampled() == members.size()
                                    && member.atRisk() == members.get(0).atRisk())) {
                return Optional.of("the strata " + Words.list(written)
                        + " share their atRisk and sampled, so they seem to be one; spell them alike");
            }
        }
        return Optional.empty();
    }
}

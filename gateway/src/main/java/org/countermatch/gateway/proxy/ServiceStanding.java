package org.countermatch.gateway.proxy;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far one service has come with a study.
 *
 * @param firstRevision from the cohort service; those before it are an erased study's with the same id
 * @param summary with {@code replacedControls}, from the sampler once it has a revision
 * @param fault why the service has stopped on the study
 * @param unpublished from the fitter: the estimates that the broker refused
 */
public record ServiceStanding(
        long revision,
        long firstRevision,
        @Nullable JsonNode summary,
        long replacedControls,
        @Nullable String fault,
        @JsonSetter(nulls = Nulls.AS_EMPTY) List<String> unpublished) {}

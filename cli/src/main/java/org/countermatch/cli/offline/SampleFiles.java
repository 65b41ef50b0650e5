package org.countermatch.cli.offline;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.io.csv.CsvOutput;
import org.countermatch.io.csv.SetsTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command writes the sample that it drew. */
final class SampleFiles {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "SETS",
            description = "Write the sets to this file, as CSV.")
    @Nullable
    Path sets;

    @Option(
            names = "--worklist",
            paramLabel = "F",
            description = "Write what is still to be measured to this file, as CSV.")
    @Nullable
    Path worklist;

    @Option(names = "--inclusion", description = "Give the sets a column with each person's chance of being sampled.")
    boolean inclusion;

    interface Content {
        void to(Writer out) throws IOException;
    }

    void writeSets(Writer out, Sampler sampler, Horizon horizon) throws IOException {
        List<SampledSet> drawn = sampler.sets();
        SetsTable.write(
                out,
                sampler.study(),
                drawn,
                inclusion ? Inclusion.of(sampler.study(), sampler.cohort(), horizon, drawn) : null);
    }

    void write(Sampler sampler, Horizon horizon) throws IOException {
        write(sets, out -> writeSets(out, sampler, horizon));
        write(worklist, out -> CsvOutput.worklist(out, sampler.worklist()));
    }

    /** An input is never overwritten: a slip of the shell would cost the registry's extract. */
    void checkApartFrom(CohortFiles inputs) throws IOException {
        checkApart(inputs, Stream.of(sets, worklist).filter(Objects::nonNull));
    }

    static void checkApart(CohortFiles inputs, Stream<Path> outputs) throws IOException {
        List<Path> read = Stream.concat(
                        Stream.concat(inputs.records.stream().map(Path::of), inputs.panels.files()),
                        Stream.of(
                                inputs.studyFile.file,
                                Path.of(inputs.cohort),
                                inputs.sets,
                                inputs.history,
                                inputs.exposures,
                                inputs.measurements,
                                inputs.unmeasurable))
                .filter(file -> file != null && Files.isRegularFile(file))
                .toList();
        for (Path output : outputs.filter(Files::exists).toList()) {
            for (Path input : read) {
                if (Files.isSameFile(input, output)) {
                    throw new InvalidInputException(output + " is one of the inputs; write to another file");
                }
            }
        }
    }

    static void write(@Nullable Path file, Content content) throws IOException {
        if (file != null) {
            try (Writer out = Files.newBufferedWriter(file)) {
                content.to(out);
            } catch (NoSuchFileException e) {
                throw new InvalidInputException(file + " cannot be written, since its folder does not exist");
            }
        }
    }
}

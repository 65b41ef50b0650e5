package org.countermatch.intake.panel;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Readout;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Reading;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Limits;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/** Gathers the cells of a panel's table into an array for each sample and plate, whatever the table's layout. */
final class PanelCells {
    private static final int MOST_OF_HEAP = 60;
    private static final int VALUES_BETWEEN_REPORTS = 1 << 18;
    private static final Pattern UNDETECTED =
            Pattern.compile("(?i)<\\s*(LOD|LLOD|LOQ|LLOQ)|N\\.?D\\.?|BLOD|BLOQ|BLQ|BDL");
    private static final Pattern NUMERAL = Pattern.compile("[<>≤≥]?=?\\s*[-+−]?[\\d.,' ]*\\d[.,]?([eE][-+]?\\d+)?");
    private static final Pattern NO_DATA = Pattern.compile("(?i)no data|fail(ed)?|excluded");

    private final PanelFile file;
    private final Panel panel;
    private final Table table;
    private final AnalyteList analytes;
    private final int known;
    private final LongConsumer progress;
    private final List<String> missing;
    private final double[] missingNumbers;
    private final @Nullable PanelPlaceholders placeholders;
    private final Map<String, List<Well>> samples = new LinkedHashMap<>();
    private final Set<String> controls = new TreeSet<>();
    private final BitSet seen = new BitSet();
    private final Set<Integer> alone = new HashSet<>();
    private long room;
    private long values;
    private long flagged;
    private long undetected;

    /** One sample on one plate, while it is read. */
    static final class Well {
        final String name;
        final String plate;
        final long row;
        double[] values = new double[0];
        final BitSet below = new BitSet();

        Well(String name, String plate, long row) {
            this.name = name;
            this.plate = plate;
            this.row = row;
        }
    }

    PanelCells(PanelFile file, Table table, PanelData stored, LongConsumer progress) {
        this.file = file;
        this.table = table;
        this.progress = progress;
        panel = file.panel;
        analytes = stored.analytes();
        known = analytes.size();
        room = stored.size();
        Optional<List<String>> listed = file.study.missing(panel);
        missing = listed.orElse(List.of()).stream().map(Text::fold).toList();
        missingNumbers = missing.stream()
                .map(Decimals::parse)
                .filter(Objects::nonNull)
                .mapToDouble(Double::doubleValue)
                .toArray();
        placeholders = listed.isEmpty() ? new PanelPlaceholders() : null;
    }

    /** Whether a cell is a number in some spelling, or a lab's word for having none. */
    static boolean mayBeResult(String text) {
        return Stream.of(NUMERAL, UNDETECTED, NO_DATA)
                .anyMatch(kind -> kind.matcher(text).matches());
    }

    /** Its place in the panel. */
    int analyte(String name, String code, boolean logged) {
        if (name.length() + code.length() > Limits.TEXT_CHARACTERS
                || (name + code).chars().anyMatch(Character::isISOControl)) {
            throw file.source.error(
                    null,
                    "the analyte " + Words.quote(name) + " has a control character, or more than "
                            + Limits.TEXT_CHARACTERS + " characters");
        }
        int place = analytes.place(new AnalyteList.Assay(name, code, logged || panel.logged()));
        if (place >= AnalyteList.MOST) {
            throw file.source.error(
                    null,
                    "would give the panel more than " + Words.count(AnalyteList.MOST, "analyte", "analytes")
                            + "; divide it into several panels");
        }
        seen.set(place);
        return place;
    }

    /** The place of an analyte that has a column or a row to itself. A second of one name is an error. */
    int ownAnalyte(String name, String code, boolean logged, long row) {
        int place = analyte(name, code, logged);
        if (!alone.add(place)) {
            table.error(row, name, "the analyte " + Words.quote(name) + " is there twice; give each a name of its own");
        }
        return place;
    }

    /** Null for one of the lab's own. */
    @Nullable
    Well sample(String name, String plate, boolean control, long row) {
        List<Well> plates = samples.get(name);
        if (control || (plates == null && (controls.contains(name) || isControl(name)))) {
            controls.add(name);
            return null;
        }
        for (Well well : plates == null ? List.<Well>of() : plates) {
            if (well.plate.equals(plate)) {
                return well;
            }
        }
        Well well = new Well(name, plate, row);
        samples.computeIfAbsent(name, absent -> new ArrayList<>(1)).add(well);
        return well;
    }

    /** Whether a value with this flag of the lab's is left out. It is counted if so. */
    boolean leavesOut(String flag) {
        boolean out =
                !flag.isEmpty() && (LabMarks.isFailure(flag) || (!panel.keepsFlagged() && LabMarks.isWarning(flag)));
        flagged += out ? 1 : 0;
        return out;
    }

    /** @param limit of detection; NaN if the table has none */
    void put(Row row, Column column, Well well, int analyte, double limit) {
        double bare = row.bareNumber(column);
        double value = Double.isNaN(bare) ? spelt(row, column, well, analyte, limit) : bare;
        for (double code : missingNumbers) {
            value = value == code ? Double.NaN : value;
        }
        if (!Double.isNaN(value)) {
            if (placeholders != null) {
                placeholders.see(value);
            }
            store(
                    row,
                    column,
                    well,
                    analyte,
                    value < limit && panel.belowDetection() != null ? substitute(analyte, limit) : value,
                    value < limit);
        }
    }

    SentPanel finish() {
        if (placeholders != null) {
            placeholders
                    .suspect()
                    .ifPresent(why -> table.error(
                            0,
                            null,
                            why + ". If it means unknown, list it as variables." + panel.name()
                                    + ".missing in the study; if not, set that to []"));
        }
        table.check();
        Map<String, SentPanel.Sample> read = new LinkedHashMap<>();
        BitSet valued = new BitSet();
        int bridged = 0;
        for (List<Well> plates : samples.values()) {
            List<Readout> readouts = Readout.merged(
                    List.of(),
                    plates.stream()
                            .map(each -> Readout.trimmed(each.plate, 0, false, 0, each.values, each.below))
                            .toList());
            plates.forEach(each -> each.values = new double[0]);
            readouts.forEach(readout -> readout.mark(valued));
            bridged += readouts.size() > 1
                            && readouts.stream()
                                    .anyMatch(one -> readouts.stream().anyMatch(one::contradicts))
                    ? 1
                    : 0;
            if (!readouts.isEmpty()) {
                read.put(plates.get(0).name, new SentPanel.Sample(plates.get(0).row, readouts));
            }
        }
        if (read.isEmpty()) {
            throw file.source.error(
                    null,
                    "has no value of any analyte"
                            + (controls.isEmpty() && flagged == 0
                                    ? ""
                                    : ", but for those of control samples or with the lab's flag"));
        }
        warn(valued, bridged);
        return new SentPanel(new Reading(table.rows(), table.ignoredColumns(), table.warnings()), read);
    }

    private void warn(BitSet valued, int bridged) {
        if (!controls.isEmpty()) {
            table.warn(Words.count(controls.size(), "sample is", "samples are")
                    + " the lab's own controls, and not used: " + Words.list(controls) + ".");
        }
        if (flagged > 0) {
            table.warn(Words.count(flagged, "value was", "values were") + " left out for the lab's flag."
                    + (panel.keepsFlagged() ? "" : " flagged: keep on the panel keeps those with only a warning."));
        }
        if (undetected > 0) {
            table.warn(Words.count(undetected, "value is", "values are")
                    + " below a limit of detection that the table does not give, and so missing.");
        }
        if (bridged > 0) {
            table.warn(Words.count(bridged, "sample has", "samples have")
                    + " values of one analyte from several plates. Those of the plate whose name comes last are used.");
        }
        long added = valued.stream().filter(place -> place >= known).count();
        if (known > 0 && added > 0) {
            table.warn(Words.count(added, "analyte is", "analytes are") + " new to the panel: "
                    + names(valued.stream().filter(place -> place >= known)) + ".");
        }
        seen.andNot(valued);
        if (!seen.isEmpty()) {
            table.warn(Words.count(seen.cardinality(), "analyte has", "analytes have") + " no value: "
                    + names(seen.stream()) + ".");
        }
    }

    private String names(IntStream places) {
        return Words.list(
                places.mapToObj(place -> analytes.assays().get(place).name()).toList());
    }

    private boolean isControl(String name) {
        return LabMarks.isControlSample(name)
                || panel.controls().stream()
                        .anyMatch(own -> own.endsWith("*")
                                ? name.startsWith(own.substring(0, own.length() - 1))
                                : name.equals(own));
    }

    /** A cell that is no plain number. NaN if it gives none, or has been stored as undetected. */
    private double spelt(Row row, Column column, Well well, int analyte, double limit) {
        String text = row.peek(column);
        if (text.isEmpty() || !(Character.isDigit(text.charAt(0)) || text.charAt(0) == '-')) {
            Row.Bound bound = row.bound(column);
            if (missing.contains(Text.fold(text)) || NO_DATA.matcher(text).matches()) {
                return Double.NaN;
            }
            if (UNDETECTED.matcher(text).matches()
                    || (bound != null && bound.sign().equals("<"))) {
                putUndetected(row, column, well, analyte, bound != null ? bound.limit() : limit);
                return Double.NaN;
            }
        }
        return missing.contains(text) ? Double.NaN : row.numberOrNaN(column);
    }

    private void putUndetected(Row row, Column column, Well well, int analyte, double limit) {
        if (Double.isNaN(limit)) {
            undetected++;
        } else if (panel.belowDetection() == null) {
            throw file.source.error(
                    row.number(),
                    Words.quote(row.peek(column))
                            + " is below a limit of detection, so the panel needs belowDetection: half, root2 or limit");
        } else {
            store(row, column, well, analyte, substitute(analyte, limit), true);
        }
    }

    /** The rule is for the amount, and not for its logarithm. */
    private double substitute(int analyte, double limit) {
        BelowDetection rule = requireNonNull(panel.belowDetection());
        if (!analytes.assays().get(analyte).logged()) {
            return rule.valueFor(limit);
        }
        if (rule == BelowDetection.ZERO) {
            throw file.source.error(null, "has logarithms, so belowDetection cannot be zero; use half, root2 or limit");
        }
        return limit + Math.log(rule.valueFor(1)) / Math.log(2);
    }

    private void store(Row row, Column column, Well well, int analyte, double value, boolean below) {
        if (analyte >= well.values.length) {
            grow(well, Math.max(analytes.size(), Math.min(AnalyteList.MOST, well.values.length * 5 / 4)));
        }
        if (!Double.isNaN(well.values[analyte])) {
            refuseRepeat(row, column, well, analyte);
        }
        well.values[analyte] = value;
        if (below) {
            well.below.set(analyte);
        }
        if (++values % VALUES_BETWEEN_REPORTS == 0) {
            progress.accept(values);
        }
    }

    private void refuseRepeat(Row row, Column column, Well well, int analyte) {
        row.error(
                column,
                analytes.assays().get(analyte).name() + " of " + Words.quote(well.name)
                        + " is repeated, on the same plate; keep one value, or name the lab's own samples as variables."
                        + panel.name() + ".controls");
    }

    private void grow(Well well, int size) {
        int before = well.values.length;
        room += size - before;
        checkRoom(room);
        well.values = Arrays.copyOf(well.values, size);
        Arrays.fill(well.values, before, size, Double.NaN);
    }

    /** Refuses a table of so many further values before they are read. */
    void expect(long more) {
        checkRoom(room + more);
    }

    private void checkRoom(long needed) {
        if (needed > PanelData.MOST_VALUES) {
            throw file.source.error(null, PanelData.TOO_MANY);
        }
        if (needed * Double.BYTES > Runtime.getRuntime().maxMemory() / 100 * MOST_OF_HEAP) {
            throw file.source.error(
                    null,
                    "has more values than fit in " + (Runtime.getRuntime().maxMemory() >> 20)
                            + " MiB of memory; give Java more, as with JAVA_OPTS=-Xmx4g, or send a live study one plate at a time");
        }
    }
}

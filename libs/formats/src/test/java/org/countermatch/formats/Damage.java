package org.countermatch.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.countermatch.core.InvalidInputException;
import org.countermatch.io.Source;

/** Spoils files at random and reads them. It has a JVM to itself, with a small heap, and throws at the first fault. */
public final class Damage {
    private static final int[] EXTREMES = {0, 1, 0x7f, 0x80, 0xff};

    private Damage() {}

    /** The arguments are a seed, the number of trials for each file, and the files. */
    public static void main(String[] arguments) throws IOException {
        Random random = new Random(Long.parseLong(arguments[0]));
        int refused = 0;
        for (String file : Arrays.asList(arguments).subList(2, arguments.length)) {
            byte[] whole = Files.readAllBytes(Path.of(file));
            List<String> table = lines(whole);
            for (int trial = 0; trial < Integer.parseInt(arguments[1]); trial++) {
                boolean cut = trial % 5 == 0;
                byte[] spoilt =
                        cut ? Arrays.copyOf(whole, 32 + random.nextInt(whole.length - 32)) : spoil(whole, random);
                try {
                    List<String> found = lines(spoilt);
                    if (cut ? !found.equals(table) : found.size() != table.size()) {
                        throw new AssertionError("other rows came out, in silence");
                    }
                } catch (InvalidInputException e) {
                    refused++;
                } catch (RuntimeException | Error e) {
                    throw new AssertionError(file + ", trial " + trial, e);
                }
            }
        }
        System.out.println("refused " + refused);
    }

    /** Lengths and counts lie near either end of a file, among other bytes that are not zero. */
    private static byte[] spoil(byte[] whole, Random random) {
        byte[] spoilt = whole.clone();
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            int at = 0;
            for (int tries = 0; tries == 0 || (tries < 50 && whole[at] == 0); tries++) {
                int distance =
                        random.nextInt(random.nextBoolean() ? whole.length - 32 : Math.min(400, whole.length - 32));
                at = random.nextBoolean() ? 32 + distance : whole.length - 1 - distance;
            }
            at = Math.max(32, at + random.nextInt(7) - 3);
            for (int i = at; i < Math.min(whole.length, at + 1 + random.nextInt(4)); i++) {
                spoilt[i] =
                        (byte) (random.nextBoolean() ? random.nextInt() : EXTREMES[random.nextInt(EXTREMES.length)]);
            }
        }
        return spoilt;
    }

    private static List<String> lines(byte[] file) throws IOException {
        return Printed.lines(Source.of("file", file));
    }
}

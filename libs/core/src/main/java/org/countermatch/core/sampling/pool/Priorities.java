package org.countermatch.core.sampling.pool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import org.countermatch.core.Parallel;
import org.countermatch.core.cohort.Ids;

/**
 * The pseudo-random order in which people are offered to a set. It is part of the stored format, as version v1: any
 * change here would redraw every study's controls.
 *
 * <p>With H the SHA-256 of its arguments joined by line feeds, read as big-endian 32-bit words:
 *
 * <pre>
 * h        = H(seed, "person", person)[0]
 * k0, k1   = H(seed, "set", set)[0, 1]
 * priority = mix(mix(h xor k0) + k1)          unsigned, lowest first
 * </pre>
 *
 * For one set this is a bijection of h, so priorities tie only when hashes do. H(seed, "tie", set, person) settles that.
 */
public final class Priorities {
    private static final ThreadLocal<MessageDigest> SHA_256 = ThreadLocal.withInitial(Priorities::sha256);

    private static final int HASHED_AT_ONCE = 1024;

    private final String seed;

    public Priorities(long seed) {
        this.seed = Long.toString(seed);
    }

    /** The order of people for one set. */
    public final class Order {
        private final String set;
        private final int first;
        private final int second;

        private Order(String purpose, String set) {
            ByteBuffer words = ByteBuffer.wrap(digest(purpose, set));
            this.set = set;
            first = words.getInt();
            second = words.getInt();
        }

        /** From 0 to 2³² − 1. */
        public long priority(int personHash) {
            return Integer.toUnsignedLong(mix(mix(personHash ^ first) + second));
        }

        /**
         * Replaces each hash with 1 if its priority is at most the limit, or one above it, and otherwise with 0. The loop is int
         * arithmetic on one array, which is what the compiler can turn into vector instructions.
         */
        void flagUpTo(int[] hashes, long limit) {
            int k0 = first;
            int k1 = second;
            int half = (int) (limit >>> 1) + 1;
            for (int i = 0; i < hashes.length; i++) {
                hashes[i] = ((mix(mix(hashes[i] ^ k0) + k1) >>> 1) - half) >>> 31;
            }
        }

        /** Replaces each number with the hash whose priority is that far above {@code base}. */
        void invert(int[] offsets, int base) {
            int k0 = first;
            int k1 = second;
            for (int i = 0; i < offsets.length; i++) {
                offsets[i] = unmix(unmix(offsets[i] + base) - k1) ^ k0;
            }
        }

        public boolean passes(int personHash, double probability) {
            return priority(personHash) < probability * 0x1p32;
        }

        /** Orders two people whose priorities are equal. */
        public int settle(String a, String b) {
            return Arrays.compareUnsigned(digest("tie", set + "\n" + a), digest("tie", set + "\n" + b));
        }
    }

    public Order order(String set) {
        return new Order("set", set);
    }

    /** The Bernoulli trials that decide whether a non-case is taken. */
    public Order trials(String set) {
        return new Order("trial", set);
    }

    /** Those that decide whether a case is sampled. */
    public Order caseTrials(String set) {
        return new Order("case", set);
    }

    public int hash(String person) {
        return ByteBuffer.wrap(digest("person", person)).getInt();
    }

    /** The hash of each person's id, by number. */
    int[] hashes(Ids people) {
        int[] hashes = new int[people.size()];
        byte[] prefix = (seed + "\nperson\n").getBytes(UTF_8);
        Parallel.forEach((hashes.length + HASHED_AT_ONCE - 1) / HASHED_AT_ONCE, task -> {
            MessageDigest digest = SHA_256.get();
            ByteBuffer words = ByteBuffer.allocate(digest.getDigestLength());
            for (int i = task * HASHED_AT_ONCE; i < Math.min(hashes.length, (task + 1) * HASHED_AT_ONCE); i++) {
                digest.update(prefix);
                people.update(digest, i);
                hashes[i] = firstWord(digest, words);
            }
        });
        return hashes;
    }

    private static int firstWord(MessageDigest digest, ByteBuffer words) {
        try {
            digest.digest(words.array(), words.arrayOffset(), words.capacity());
            return words.getInt(0);
        } catch (DigestException e) {
            throw new IllegalStateException("the buffer has the digest's length", e);
        }
    }

    /** Cases who fail at one time are taken to fail in the order of this text. */
    public String failureRank(String person) {
        return HexFormat.of().formatHex(digest("failure", person));
    }

    /** Two rounds of xorshift and multiply, with the constants of Chris Wellons's lowbias32. */
    private static int mix(int value) {
        int x = (value ^ (value >>> 16)) * 0x7feb352d;
        x = (x ^ (x >>> 15)) * 0x846ca68b;
        return x ^ (x >>> 16);
    }

    private static int unmix(int value) {
        int x = (value ^ (value >>> 16)) * 0x43021123;
        x = (x ^ (x >>> 15) ^ (x >>> 30)) * 0x1d69e2a5;
        return x ^ (x >>> 16);
    }

    private byte[] digest(String purpose, String text) {
        return SHA_256.get().digest((seed + "\n" + purpose + "\n" + text).getBytes(UTF_8));
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }
}

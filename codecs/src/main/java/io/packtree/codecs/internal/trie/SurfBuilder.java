package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.VarInts;
import java.util.Arrays;

/** Builds {@link Surf} filters within a budget. It is reusable, and serves one thread at a time. */
public final class SurfBuilder {
  /** The most real bits that a suffix can have, and the most hashed ones. */
  public static final int MOST_SUFFIX_BITS = 15;

  /** A filter of a few keys would otherwise be all header. */
  private static final int LEAST_BUDGET_BYTES = 16;

  private static final int MOST_SKIPPED = Integer.MAX_VALUE >> 3;
  private static final int SAMPLED_SUFFIXES = 32;

  private final SortedKeys keys = new SortedKeys(1 + Alphabet.MOST_DIGITS);
  private final CutPolicy policy = new CutPolicy();
  private final FstWriter writer = new FstWriter();
  private final byte[] sample = new byte[SAMPLED_SUFFIXES];
  private char[] hashes = new char[64];

  // The filter that is being built.
  private int skip = -1;
  private int cut;
  private int realBits;
  private int hashBits;
  private int suffixesAt;
  private int leaves;
  private int sampled;
  private boolean dropsBytes;

  /**
   * Suffixes are narrowed in proportion, and keys are cut, where the budget demands it.
   *
   * @param bitsAKey the budget. A filter may always take 16 bytes, and what its first level needs
   * @param realBits the most real bits a leaf, which serve points and ranges
   * @param hashBits the most hashed bits a leaf, which serve only points but any kind of key
   */
  public record Size(int bitsAKey, int realBits, int hashBits) {
    public Size {
      if (bitsAKey < 1
          || (realBits | hashBits) < 0
          || Math.max(realBits, hashBits) > MOST_SUFFIX_BITS) {
        throw new IllegalArgumentException(
            "A filter needs at least 1 bit a key, and 0 to 15 real and hashed bits, not %d, %d and %d"
                .formatted(bitsAKey, realBits, hashBits));
      }
    }
  }

  /** Adds a key, which must be above the one before. */
  public void add(byte[] key, int from, int to) {
    int index = keys.count();
    keys.add(key, from, to);
    if (index == hashes.length) {
      hashes = Arrays.copyOf(hashes, 2 * index);
    }
    hashes[index] = KeyHash.of(key, from, to);
  }

  /** Forgets the keys added so far. */
  public void clear() {
    keys.clear();
    skip = -1;
  }

  /**
   * Ends the adding, and lays out a filter. It may be called again for another size.
   *
   * @param mostSkipped how many leading bytes to leave out, as far as all keys share them. Any
   *     number is safe. The best is the number that all queries will share with the keys
   * @return the bits of suffix that tell each key from others; 0 if keys had to be cut
   */
  public int plan(int mostSkipped, Size size) {
    if (skip < 0) {
      skip = Math.max(0, Math.min(Math.min(mostSkipped, MOST_SKIPPED), keys.mostToSkip()));
      keys.finish(skip);
    }
    long budgetBytes =
        Math.max(LEAST_BUDGET_BYTES, (long) keys.count() * size.bitsAKey / Byte.SIZE);
    int wantedBits = size.realBits + size.hashBits;
    cut = policy.choose(keys, budgetBytes - headerBytes(skip, Surf.UNCUT), wantedBits);
    countPaths();
    suffixesAt = headerBytes(skip, cut) + writer.plan();
    int width = CutPolicy.suffixBits(budgetBytes - suffixesAt, leaves, wantedBits);
    if (dropsBytes) {
      hashBits = wantedBits == 0 ? 0 : (width * size.hashBits + wantedBits - 1) / wantedBits;
      realBits = width - hashBits;
    } else {
      // Keys that are stored whole, as close integers are, have no real bits left.
      hashBits = size.hashBits == 0 ? 0 : Math.min(width, MOST_SUFFIX_BITS);
      realBits = 0;
    }
    return cut == Surf.UNCUT ? hashBits + realBits : 0;
  }

  /** Returns the filter of the last {@link #plan}, and forgets the keys. */
  public byte[] build() {
    Alphabet alphabet = Alphabet.suiting(sample, sampled);
    byte[] out =
        new byte
            [Math.toIntExact(suffixesAt + Bits.bytesFor((long) leaves * (realBits + hashBits)))];
    out[0] = (byte) (hashBits << 4 | realBits);
    int at = VarInts.write(out, 1, skip << 3 | alphabet.id() << 1 | (cut == Surf.UNCUT ? 0 : 1));
    if (cut != Surf.UNCUT) {
      VarInts.write(out, at, cut);
    }
    writer.begin(out, headerBytes(skip, cut));
    writePaths(out, alphabet);
    writer.finish(out);
    clear();
    return out;
  }

  private static int headerBytes(int skip, int cut) {
    return 1 + VarInts.lengthOf(skip << 3) + (cut == Surf.UNCUT ? 0 : VarInts.lengthOf(cut));
  }

  private void countPaths() {
    writer.clear();
    leaves = 0;
    sampled = 0;
    dropsBytes = cut != Surf.UNCUT;
    int nextSampled = 0;
    for (int first = 0, next; first < keys.count(); first = next) {
      next = nextLeaf(first);
      int depth = depth(first, next);
      int length = keys.length(first);
      writer.count(keys.shared(first), depth, length);
      leaves++;
      dropsBytes |= depth < length;
      if (first >= nextSampled && depth < length && sampled < sample.length) {
        sample[sampled++] = keys.bytes()[keys.origin(first) + depth];
        nextSampled = first + keys.count() / sample.length;
      }
    }
  }

  private void writePaths(byte[] out, Alphabet alphabet) {
    for (int first = 0, next; first < keys.count(); first = next) {
      next = nextLeaf(first);
      int depth = depth(first, next);
      int leaf = writer.write(out, keys, first, depth);
      int origin = keys.origin(first);
      int end = origin + Math.min(keys.length(first), cut);
      int real = alphabet.suffix(keys.bytes(), origin + depth, end, realBits);
      int hash =
          hashBits > 0 && next == first + 1
              ? KeyHash.suffix(hashes[first], hashBits)
              : Surf.ANY_HASH;
      Bits.setField(out, suffixesAt, leaf, realBits + hashBits, hash << realBits | real);
    }
  }

  /** Returns the first key that the cut does not make equal to this one. */
  private int nextLeaf(int first) {
    int next = first + 1;
    while (keys.shared(next) >= cut) {
      next++;
    }
    return next;
  }

  private int depth(int first, int next) {
    return Math.max(keys.shared(first), keys.shared(next)) + 1;
  }
}

package io.packtree.codecs.internal.trie;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How a real suffix reads a key's bytes as the digits of a fraction. The first six bits of a hex
 * character have only five values, whereas six bits of hex digits have 64.
 *
 * <p>The fraction never falls as keys rise, whatever their bytes. Ordinals are stored.
 */
@SuppressWarnings("ImmutableEnumChecker") // The table is private and never changed.
enum Alphabet {
  BYTES(IntStream.range(0, 256)),
  ASCII(IntStream.range(0, 128)),
  LOWER_HEX("0123456789abcdef".chars()),
  UPPER_HEX("0123456789ABCDEF".chars());

  /** A suffix depends on no more bytes than this. */
  static final int MOST_DIGITS = 4;

  private static final int FRACTION_BITS = 24;
  private static final Alphabet[] ALL = values();

  private final int digitBits;

  /** For each byte its digit or, as from a binary search, the complement of the next digit. */
  private final short[] digits = new short[256];

  Alphabet(IntStream members) {
    int[] sorted = members.toArray();
    digitBits = Integer.numberOfTrailingZeros(sorted.length);
    for (int value = 0; value < digits.length; value++) {
      digits[value] = (short) Arrays.binarySearch(sorted, value);
    }
  }

  static Alphabet withId(int id) {
    return ALL[id];
  }

  @SuppressWarnings("EnumOrdinal")
  int id() {
    return ordinal();
  }

  /** Chooses by bytes that begin suffixes. A few may be no hex digits, such as a UUID's dashes. */
  static Alphabet suiting(byte[] sample, int count) {
    if (ASCII.members(sample, count) < count) {
      return BYTES;
    }
    int lower = LOWER_HEX.members(sample, count);
    int upper = UPPER_HEX.members(sample, count);
    if (4 * Math.max(lower, upper) < 3 * count) {
      return ASCII;
    }
    return lower >= upper ? LOWER_HEX : UPPER_HEX;
  }

  private int members(byte[] sample, int count) {
    int members = 0;
    for (int i = 0; i < count; i++) {
      members += ~digits[sample[i] & 0xFF] >>> 31;
    }
    return members;
  }

  /** Returns the first {@code width} bits, at most 15, of the fraction that these bytes spell. */
  int suffix(byte[] key, int from, int to, int width) {
    int unused = FRACTION_BITS - width;
    int fraction = 0;
    int shift = FRACTION_BITS;
    for (int at = from; at < to && shift > unused; at++) {
      shift -= digitBits;
      int digit = digits[key[at] & 0xFF];
      if (digit < 0) {
        // Any other byte ranks with the highest string that is below it, whatever follows.
        fraction += Math.max(0, (~digit << shift) - 1);
        break;
      }
      fraction += digit << shift;
    }
    return fraction >>> unused;
  }
}

package io.packtree.codecs.internal;

/** Scalar code over gaps in {@link BitFields}. Field {@code i} leads from key i to key i + 1. */
final class PackedGaps {
  private PackedGaps() {}

  /** Writes {@code count} keys, and perhaps more, up to the next multiple of eight. */
  static void decode(byte[] in, int at, int count, int width, int first, int[] keys) {
    if (width == 0) {
      for (int i = 0; i < count; i++) {
        keys[i] = first + i;
      }
    } else if (width <= NarrowGaps.WIDEST) {
      NarrowGaps.decode(in, at, count, width, first, keys);
    } else {
      decodeWide(in, at, count, width, first, keys);
    }
  }

  private static void decodeWide(byte[] in, int at, int count, int width, int first, int[] keys) {
    int mask = (int) BitFields.mask(width);
    int key = first;
    if (width <= FieldWord.WIDEST_OF_FOUR) {
      for (int i = 0; i < count; i += 4) {
        long word = BitFields.window(in, at, i, width);
        for (int j = 0; j < 4; j++, word >>>= width) {
          keys[i + j] = key;
          key += ((int) word & mask) + 1;
        }
      }
    } else {
      for (int i = 0; i < count; i++) {
        keys[i] = key;
        key += BitFields.get(in, at, i, width) + 1;
      }
    }
  }

  /** Returns the offset of the key at {@code index}. */
  static int select(byte[] in, int at, int width, int index) {
    if (width == 0) {
      return index;
    }
    return width <= NarrowGaps.WIDEST
        ? NarrowGaps.select(in, at, width, index)
        : (int) distance(in, at, 0, index, width);
  }

  /** Finds a nonzero offset in gaps of nonzero width, and answers as {@code Codec.search}. */
  static int search(byte[] in, int at, int count, int width, int offset) {
    return width <= NarrowGaps.WIDEST && offset > 0
        ? NarrowGaps.search(in, at, count - 1, width, offset)
        : searchBetween(in, at, 0, count - 1, width, Integer.toUnsignedLong(offset));
  }

  /** Returns key {@code to} minus key {@code from}. */
  static long distance(byte[] in, int at, int from, int to, int width) {
    return BitFields.sum(in, at, from, to, width) + (to - from);
  }

  /**
   * Looks among the keys after index {@code from}, up to and including index {@code to}, for the
   * one at a positive {@code distance} above key {@code from}. Answers as {@code Codec.search}.
   */
  static int searchBetween(byte[] in, int at, int from, int to, int width, long distance) {
    FieldWord word = FieldWord.inWindow(width);
    long remaining = distance;
    int below = from;
    long window = BitFields.window(in, at, below, width);
    while (to - below > word.fields()) {
      long span = word.sum(window, word.fields()) + word.fields();
      if (span >= remaining) {
        break;
      }
      remaining -= span;
      below += word.fields();
      window = BitFields.window(in, at, below, width);
    }
    // Halve the word without branches. Bits beyond the last gap only read as more, higher keys.
    for (int half = word.fields() >>> 1; half > 0; half >>>= 1) {
      long span = word.sum(window, half) + half;
      long skip = (span - remaining) >> 63;
      remaining -= span & skip;
      below += half & (int) skip;
      window >>>= (half * width) & (int) skip;
    }
    return outcome(below, to, (window & BitFields.mask(width)) + 1 - remaining);
  }

  /** Ends a search, given by how much the key after index {@code below} exceeds the sought one. */
  static int outcome(int below, int lastIndex, long excess) {
    if (below >= lastIndex || excess < 0) {
      return ~(lastIndex + 1);
    }
    return excess == 0 ? below + 1 : ~(below + 1);
  }

  /** Returns the sum of each gap, of nonzero width, times the number of keys after it. */
  static long weightedSum(byte[] in, int at, int count, int width) {
    if (width <= NarrowGaps.WIDEST) {
      return NarrowGaps.weightedSum(in, at, count, width);
    }
    long running = 0;
    long sum = 0;
    for (int i = 0; i + 1 < count; i++) {
      running += Integer.toUnsignedLong(BitFields.get(in, at, i, width));
      sum += running;
    }
    return sum;
  }

  /** Returns the sum of the offsets of {@code count} keys. */
  static long sumOfOffsets(int count, long weightedSum) {
    return weightedSum + (long) count * (count - 1) / 2;
  }
}

package io.packtree.codecs.internal.hope;

import io.packtree.codecs.internal.Bytes;
import java.util.Arrays;

/**
 * Turns codes back into bytes, by looking up the next 12 bits in a table. An entry is a
 * <em>step</em>: up to three bytes of output, 2 bits for their number, and 6 for the bits that they
 * use up. Where no symbol's code is that short, it names a group of longer codes instead.
 */
final class Decoder {
  private static final int TABLE_BITS = 12;
  private static final int GROUP_BITS = Codes.MOST_BITS - TABLE_BITS;
  private static final int MOST_BYTES_A_STEP = 3;
  private static final int COUNT_SHIFT = 6;
  private static final int COUNT_MASK = MOST_BYTES_A_STEP << COUNT_SHIFT;
  private static final int BITS_MASK = (1 << COUNT_SHIFT) - 1;

  /** A load leaves at least 56 bits in the window. */
  private static final int STEPS_A_LOAD = 3;

  private final Intervals intervals;
  private final Codes codes;
  private final int[] steps = new int[1 << TABLE_BITS];

  /** A group's first interval, and 16 bits higher a bit for each place where another starts. */
  private final int[] groups;

  Decoder(Intervals intervals, Codes codes) {
    this.intervals = intervals;
    this.codes = codes;
    int[] firstIntervals = new int[steps.length];
    int[] laterStarts = new int[steps.length];
    for (int interval = 0; interval < intervals.count(); interval++) {
      int slot = codes.padded(interval) >>> GROUP_BITS;
      int place = codes.padded(interval) % (1 << GROUP_BITS);
      if (place == 0) {
        int slots = 1 << Math.max(0, TABLE_BITS - codes.length(interval));
        Arrays.fill(firstIntervals, slot, slot + slots, interval);
      } else {
        laterStarts[slot] |= 1 << place;
      }
    }
    int[] found = new int[steps.length];
    int count = 0;
    for (int slot = 0; slot < steps.length; slot++) {
      steps[slot] = longestStep(slot, firstIntervals);
      if (steps[slot] == 0) {
        steps[slot] = count << Byte.SIZE;
        found[count++] = laterStarts[slot] << 16 | firstIntervals[slot];
      }
    }
    groups = Arrays.copyOf(found, count);
  }

  private int longestStep(int slot, int[] firstIntervals) {
    int output = 0;
    int count = 0;
    int bits = 0;
    while (true) {
      int interval = firstIntervals[(slot << bits) % steps.length];
      if (interval == 0
          || bits + codes.length(interval) > TABLE_BITS
          || count + intervals.symbolLength(interval) > MOST_BYTES_A_STEP) {
        return step(output, count, bits);
      }
      output |= intervals.symbol(interval) << (Byte.SIZE * count);
      count += intervals.symbolLength(interval);
      bits += codes.length(interval);
    }
  }

  private static int step(int output, int count, int bits) {
    return output << Byte.SIZE | count << COUNT_SHIFT | bits;
  }

  int decode(byte[] packed, int from, int to, byte[] out, int outAt) {
    int[] table = steps;
    int end = outAt;
    int at = from;
    long window = 0;
    int windowBits = 0;
    while (true) {
      // Tops the window up by whole bytes. Where they are does not depend on the latest steps.
      window |= load(packed, at, to) >>> windowBits;
      at += (Long.SIZE - 1 - windowBits) >>> 3;
      windowBits |= Long.SIZE - Byte.SIZE;
      for (int i = 0; i < STEPS_A_LOAD; i++) {
        int step = table[(int) (window >>> (Long.SIZE - TABLE_BITS))];
        if ((step & COUNT_MASK) == 0) {
          step = window == 0 ? 0 : stepInGroup(groups[step >>> Byte.SIZE], window);
          if (step == 0) {
            return end;
          }
        }
        end = write(step, out, end);
        window <<= step;
        windowBits -= step & BITS_MASK;
      }
    }
  }

  /** Reads eight bytes, the first one highest, taking those from {@code to} on as zero. */
  private static long load(byte[] packed, int at, int to) {
    int left = Math.max(0, Math.min(to - at, Long.BYTES));
    long word = Long.reverseBytes(Bytes.getLongPadded(packed, at));
    // Two shifts, since one cannot be by all 64 bits.
    return word & ~(-1L >>> (4 * left) >>> (4 * left));
  }

  /** Returns 0 for the end of the key. */
  private int stepInGroup(int group, long window) {
    int place = (int) (window >>> (Long.SIZE - Codes.MOST_BITS)) % (1 << GROUP_BITS);
    int interval = (group & 0xFFFF) + Integer.bitCount(group >>> 16 & ~(-2 << place));
    return interval == 0
        ? 0
        : step(
            intervals.symbol(interval), intervals.symbolLength(interval), codes.length(interval));
  }

  private static int write(int step, byte[] out, int at) {
    int count = (step & COUNT_MASK) >>> COUNT_SHIFT;
    if (at <= out.length - Integer.BYTES) {
      Bytes.putInt(out, at, step >>> Byte.SIZE);
    } else {
      Bytes.putLow(out, at, step >>> Byte.SIZE, count);
    }
    return at + count;
  }

  int heapBytes() {
    return (steps.length + groups.length) * Integer.BYTES;
  }
}

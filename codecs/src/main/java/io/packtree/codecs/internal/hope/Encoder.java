package io.packtree.codecs.internal.hope;

import io.packtree.codecs.internal.Bytes;

/** Joins the codes of a key's intervals. */
final class Encoder {
  /** So many codes fit a word after the up to seven bits of an unfinished byte. */
  private static final int CODES_A_STORE = 3;

  private static final int BITS_MASK = 0x3F;
  private static final int IS_PAIR = 0x40;
  private static final int CODE_SHIFT = 8;

  private final Intervals intervals;
  private final boolean hasPairs;

  /** For each interval: its code, whether it stands for a pair, and the code's length. */
  private final int[] entries;

  Encoder(Intervals intervals, Codes codes) {
    this.intervals = intervals;
    hasPairs = intervals.pairs().length > 0;
    entries = new int[intervals.count()];
    for (int interval = 0; interval < entries.length; interval++) {
      int bits = codes.length(interval);
      int code = codes.padded(interval) >>> (Codes.MOST_BITS - bits);
      entries[interval] =
          code << CODE_SHIFT | (intervals.symbolLength(interval) == 2 ? IS_PAIR : 0) | bits;
    }
  }

  int encode(byte[] key, int from, int to, byte[] out, int outAt) {
    int[] table = entries;
    int end = outAt;
    long pending = 0;
    int pendingBits = 0;
    int at = from;
    while (at < to) {
      for (int i = 0; i < CODES_A_STORE && at < to; i++) {
        int entry = table[hasPairs ? intervals.of(key, at, to) : Intervals.withoutPairs(key[at])];
        pending = pending << entry | entry >>> CODE_SHIFT;
        pendingBits += entry & BITS_MASK;
        at++;
        if (hasPairs) {
          // Leaving after a single byte keeps the stride fixed, so that the look-ups overlap.
          if ((entry & IS_PAIR) == 0) {
            break;
          }
          at++;
        }
      }
      int length = end <= out.length - Long.BYTES ? Long.BYTES : (pendingBits + 7) >>> 3;
      Bytes.putLow(out, end, Long.reverseBytes(pending << -pendingBits), length);
      end += pendingBits >>> 3;
      pendingBits &= 7;
    }
    return pendingBits == 0 ? end : end + 1;
  }

  int heapBytes() {
    return entries.length * Integer.BYTES;
  }
}

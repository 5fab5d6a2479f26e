package io.packtree.benchmarks.data;

import java.nio.charset.StandardCharsets;

/** Random UUIDs as text, made from numbers so that none has to be kept. */
public final class Uuids {
  public static final int BYTES = 36;

  private static final byte[] DIGITS = "0123456789abcdef".getBytes(StandardCharsets.US_ASCII);

  private Uuids() {}

  /** Ascending numbers give UUIDs in random order. */
  public static byte[] of(long number) {
    return withHighBits(Shuffle.hash(number));
  }

  /** The one at this rank among so many, which sort by their ranks whatever their seeds. */
  public static byte[] inOrder(int rank, int count, long seed) {
    long part = Long.divideUnsigned(-1L, count);
    // The gap keeps the order in the first 48 bits, ahead of the UUID's version.
    return withHighBits(
        part * rank + Long.remainderUnsigned(Shuffle.hash(~seed), part - (1 << 16)));
  }

  private static byte[] withHighBits(long bits) {
    long high = (bits & ~0xF000L) | 0x4000L;
    long low = Shuffle.hash(~bits) >>> 2 | Long.MIN_VALUE;
    byte[] text = new byte[BYTES];
    putDigits(text, 0, high >>> 32, 8);
    putDigits(text, 9, high >>> 16, 4);
    putDigits(text, 14, high, 4);
    putDigits(text, 19, low >>> 48, 4);
    putDigits(text, 24, low, 12);
    text[8] = text[13] = text[18] = text[23] = '-';
    return text;
  }

  private static void putDigits(byte[] text, int at, long bits, int digits) {
    for (int digit = 0; digit < digits; digit++) {
      text[at + digits - 1 - digit] = DIGITS[(int) (bits >>> (4 * digit)) & 0xF];
    }
  }
}

package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;

/** Bits in a byte array, numbered from the lowest bit of the byte at {@code at}. */
final class Bits {
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long SIGNS = 0x8080808080808080L;

  /** At {@code 8 * b + n}: where byte {@code b} has the one that follows {@code n} others. */
  private static final byte[] SELECT_IN_BYTE = selectInByte();

  private Bits() {}

  static long bytesFor(long bits) {
    return (bits + 7) >>> 3;
  }

  static boolean get(byte[] in, int at, int bit) {
    return (in[at + (bit >>> 3)] >> (bit & 7) & 1) != 0;
  }

  static void set(byte[] out, int at, int bit) {
    out[at + (bit >>> 3)] |= (byte) (1 << (bit & 7));
  }

  /** Returns the bits from {@code 64 * index} on. */
  static long word(byte[] in, int at, int index) {
    return Bytes.getLongPadded(in, at + index * Long.BYTES);
  }

  /** Counts a word's ones below {@code bit % 64}. */
  static int onesBelow(long word, int bit) {
    return Long.bitCount(word & ~(-1L << bit));
  }

  /** Returns where a word has the one that follows {@code rank} others. It must have that one. */
  static int select(long word, int rank) {
    long counts = word - (word >>> 1 & 0x5555555555555555L);
    counts = (counts & 0x3333333333333333L) + (counts >>> 2 & 0x3333333333333333L);
    long runningCounts = ((counts + (counts >>> 4)) & 0x0F0F0F0F0F0F0F0FL) * EACH_BYTE;
    int shift = Long.bitCount((((rank * EACH_BYTE) | SIGNS) - runningCounts) & SIGNS) * Byte.SIZE;
    int passed = (int) (runningCounts << Byte.SIZE >>> shift) & 0xFF;
    return shift + SELECT_IN_BYTE[((int) (word >>> shift) & 0xFF) * Byte.SIZE + rank - passed];
  }

  /** Reads one of a row of fields of up to 30 bits. */
  static int field(byte[] in, int at, int index, int width) {
    long bit = (long) index * width;
    return (int) (Bytes.getLongPadded(in, at + (int) (bit >>> 3)) >>> (bit & 7)) & ~(-1 << width);
  }

  /** Fills a field that is still zero. */
  static void setField(byte[] out, int at, int index, int width, int value) {
    long bit = (long) index * width;
    int first = at + (int) (bit >>> 3);
    long word = Bytes.getLongPadded(out, first) | (long) value << (bit & 7);
    Bytes.putLow(out, first, word, out.length - first);
  }

  private static byte[] selectInByte() {
    byte[] table = new byte[256 * Byte.SIZE];
    for (int value = 0; value < 256; value++) {
      int at = value * Byte.SIZE;
      for (int rest = value; rest != 0; rest &= rest - 1) {
        table[at++] = (byte) Integer.numberOfTrailingZeros(rest);
      }
    }
    return table;
  }
}

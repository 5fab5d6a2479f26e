package io.packtree.internal.engine.bytes;

/**
 * Numbers of one width, packed end to end, lowest bit first. Every access is one unaligned word, so
 * arrays need 8 spare bytes at their end, and widths from 57 to 63 are not used.
 */
public final class PackedBits {
  private static final int WIDEST_UNALIGNED = 56;

  private PackedBits() {}

  public static int widthOf(long unsignedMax) {
    int width = Long.SIZE - Long.numberOfLeadingZeros(unsignedMax);
    return isWidth(width) ? width : Long.SIZE;
  }

  public static boolean isWidth(int width) {
    return (width >= 0 && width <= WIDEST_UNALIGNED) || width == Long.SIZE;
  }

  public static long mask(int width) {
    return (1L << width) - 1 - (width >> 6);
  }

  public static int bytes(int count, int width) {
    return (count * width + 7) >>> 3;
  }

  public static long get(byte[] bytes, int at, int index, int width) {
    int bit = index * width;
    return (ByteArrays.word(bytes, at + (bit >>> 3)) >>> (bit & 7)) & mask(width);
  }

  public static void set(byte[] bytes, int at, int index, int width, long value) {
    int bit = index * width;
    int wordAt = at + (bit >>> 3);
    long kept = ByteArrays.word(bytes, wordAt) & ~(mask(width) << (bit & 7));
    ByteArrays.putWord(bytes, wordAt, kept | value << (bit & 7));
  }

  /** Packs {@code (number - base) >>> shift} of each number. May write past the last byte. */
  public static void pack(
      long[] numbers, int count, long base, int shift, int width, byte[] out, int at) {
    if (width == 0) {
      return;
    }
    long word = 0;
    int filled = 0;
    for (int i = 0; i < count; i++) {
      long value = (numbers[i] - base) >>> shift;
      word |= value << filled;
      filled += width;
      if (filled >= Long.SIZE) {
        ByteArrays.putWord(out, at, word);
        at += Long.BYTES;
        filled -= Long.SIZE;
        word = (value >>> 1) >>> (width - filled - 1);
      }
    }
    ByteArrays.putWord(out, at, word);
  }

  /**
   * Copies bits between any two bit positions. The bits before the target are kept, and the rest of
   * its last word is cleared.
   */
  public static void copy(
      byte[] from, int fromAt, int fromBit, byte[] to, int toAt, int toBit, int bits) {
    int source = fromAt + (fromBit >>> 3);
    int target = toAt + (toBit >>> 3);
    int sourceShift = fromBit & 7;
    int targetShift = toBit & 7;
    long carry = to[target] & mask(targetShift);
    for (; bits > WIDEST_UNALIGNED; bits -= WIDEST_UNALIGNED, source += 7, target += 7) {
      long chunk = (ByteArrays.word(from, source) >>> sourceShift) & mask(WIDEST_UNALIGNED);
      long word = carry | chunk << targetShift;
      ByteArrays.putWord(to, target, word);
      carry = word >>> WIDEST_UNALIGNED;
    }
    long rest = (ByteArrays.word(from, source) >>> sourceShift) & mask(bits);
    ByteArrays.putWord(to, target, carry | rest << targetShift);
  }
}

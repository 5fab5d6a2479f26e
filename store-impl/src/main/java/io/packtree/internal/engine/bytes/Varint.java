package io.packtree.internal.engine.bytes;

/** Unsigned numbers in place, seven bits a byte, lowest first, always in their shortest form. */
public final class Varint {
  private Varint() {}

  public static int size(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  public static long read(byte[] bytes, int at) {
    long value = 0;
    int shift = 0;
    for (; bytes[at] < 0; at++, shift += 7) {
      value |= (bytes[at] & 0x7FL) << shift;
    }
    return value | (long) bytes[at] << shift;
  }

  /** Returns the position after the number. */
  public static int write(byte[] bytes, int at, long value) {
    for (; (value & ~0x7FL) != 0; value >>>= 7) {
      bytes[at++] = (byte) (value | 0x80);
    }
    bytes[at] = (byte) value;
    return at + 1;
  }

  public static boolean isWellFormed(byte[] bytes, int at, int end) {
    int last = at;
    while (last < end && bytes[last] < 0) {
      last++;
    }
    return last < end && size(read(bytes, at)) == last + 1 - at;
  }

  /** Small numbers of either sign become small unsigned ones. */
  public static long zigzag(long number) {
    return (number << 1) ^ (number >> 63);
  }

  public static long fromZigzag(long zigzag) {
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }
}

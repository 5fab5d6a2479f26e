package io.packtree.internal.engine.entry;

import io.packtree.internal.engine.bytes.ByteArrays;

/**
 * The end of a compressed value that is record headers and then a <em>tail</em>: a number of 4 or 8
 * bytes, with or without a timestamp before it. The number needs no dictionary and no parsing from
 * the front, so an aggregate decompresses nothing.
 *
 * <pre>
 * a byte whose low bits are {@link #FORM}, ..., the number in 1 to 8 bytes, u8 8 * tail length + those bytes - 1
 * </pre>
 */
public final class NumberTail {
  public static final int FORM = 3;
  public static final int FORM_BITS = 2;
  public static final int MOST_BYTES = Long.BYTES + 1;

  private NumberTail() {}

  public static boolean isLength(long length) {
    return length > 0 && length <= 2 * Long.BYTES && length % Integer.BYTES == 0;
  }

  /** The bytes of the number in a tail of this length. */
  public static int widthOf(int length) {
    return length > Long.BYTES ? length - Long.BYTES : length;
  }

  /** Returns the position after it. */
  public static int write(long number, int length, byte[] out, int at) {
    int bytes =
        (Long.SIZE + Byte.SIZE - Long.numberOfLeadingZeros(number ^ (number >> 63))) / Byte.SIZE;
    ByteArrays.putNumber(out, at, bytes, number);
    out[at + bytes] = (byte) (length * Long.BYTES + bytes - 1);
    return at + bytes + 1;
  }

  /** The length of a compressed value's tail, or 0 if it is of another form or cut short. */
  public static int lengthIn(byte[] compressed, int at, int end) {
    return at < end
            && (compressed[at] & ((1 << FORM_BITS) - 1)) == FORM
            && at < start(compressed, end)
        ? (compressed[end - 1] & 0xFF) / Long.BYTES
        : 0;
  }

  /** Where the number begins. */
  public static int start(byte[] compressed, int end) {
    return end - 2 - (compressed[end - 1] & (Long.BYTES - 1));
  }

  /** Only if it has a {@linkplain #lengthIn length}. No branch depends on the number's size. */
  public static long number(byte[] compressed, int end) {
    int bytes = end - 1 - start(compressed, end);
    if (end < MOST_BYTES) {
      return ByteArrays.number(compressed, end - 1 - bytes, bytes);
    }
    int unused = Long.SIZE - Byte.SIZE * bytes;
    return ByteArrays.number(compressed, end - MOST_BYTES, Long.BYTES) << unused >> unused;
  }
}

package io.packtree.internal.engine.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Numbers in byte arrays. Keys and values are big-endian, as Kafka writes them; the rest is not.
 */
public final class ByteArrays {
  private static final VarHandle LONG_BE = view(long[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle INT_BE = view(int[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONG_LE = view(long[].class, ByteOrder.LITTLE_ENDIAN);

  private ByteArrays() {}

  private static VarHandle view(Class<?> type, ByteOrder order) {
    return MethodHandles.byteArrayViewVarHandle(type, order);
  }

  public static long word(byte[] bytes, int at) {
    return (long) LONG_LE.get(bytes, at);
  }

  public static void putWord(byte[] bytes, int at, long value) {
    LONG_LE.set(bytes, at, value);
  }

  /** Byte by byte, because a view is slow until it is fully compiled, and slow to compile. */
  public static int u16(byte[] bytes, int at) {
    return (bytes[at] & 0xFF) | (bytes[at + 1] & 0xFF) << 8;
  }

  public static void putU16(byte[] bytes, int at, int value) {
    bytes[at] = (byte) value;
    bytes[at + 1] = (byte) (value >>> 8);
  }

  public static int i32(byte[] bytes, int at) {
    return u16(bytes, at) | u16(bytes, at + 2) << 16;
  }

  public static void putI32(byte[] bytes, int at, int value) {
    putU16(bytes, at, value);
    putU16(bytes, at + 2, value >>> 16);
  }

  /** A signed big-endian number of 1 to 8 bytes. Sign extension keeps the unsigned order. */
  public static long number(byte[] bytes, int at, int length) {
    if (length == Long.BYTES) {
      return (long) LONG_BE.get(bytes, at);
    }
    if (length == Integer.BYTES) {
      return (int) INT_BE.get(bytes, at);
    }
    return byteByByte(bytes, at, length);
  }

  private static long byteByByte(byte[] bytes, int at, int length) {
    long value = bytes[at];
    for (int i = 1; i < length; i++) {
      value = value << 8 | (bytes[at + i] & 0xFF);
    }
    return value;
  }

  public static void putNumber(byte[] bytes, int at, int length, long value) {
    if (length == Long.BYTES) {
      LONG_BE.set(bytes, at, value);
    } else if (length == Integer.BYTES) {
      INT_BE.set(bytes, at, (int) value);
    } else {
      putByteByByte(bytes, at, length, value);
    }
  }

  private static void putByteByByte(byte[] bytes, int at, int length, long value) {
    for (int i = length - 1; i >= 0; i--, value >>= 8) {
      bytes[at + i] = (byte) value;
    }
  }

  /**
   * The first 8 of {@code length} bytes, padded with zeros, as a number. Where two heads differ,
   * their signed order is the unsigned order of the bytes.
   */
  public static long head(byte[] bytes, int at, int length) {
    if (length <= 0) {
      return Long.MIN_VALUE;
    }
    int taken = Math.min(length, Long.BYTES);
    int wordAt = at + taken - Long.BYTES;
    long number = wordAt >= 0 ? (long) LONG_BE.get(bytes, wordAt) : number(bytes, at, taken);
    return (number << (Long.SIZE - Byte.SIZE * taken)) ^ Long.MIN_VALUE;
  }

  /** How many bytes two ranges share at their start. */
  public static int sharedLength(byte[] a, int aAt, int aLength, byte[] b, int bAt, int bLength) {
    int mismatch = Arrays.mismatch(a, aAt, aAt + aLength, b, bAt, bAt + bLength);
    return mismatch < 0 ? aLength : mismatch;
  }

  /** Unsigned byte order, shorter first on a tie. */
  public static int compare(byte[] a, int aAt, int aLength, byte[] b, int bAt, int bLength) {
    if (aLength == Long.BYTES && bLength == Long.BYTES) {
      return Long.compareUnsigned((long) LONG_BE.get(a, aAt), (long) LONG_BE.get(b, bAt));
    }
    return compareAnyLengths(a, aAt, aLength, b, bAt, bLength);
  }

  private static int compareAnyLengths(
      byte[] a, int aAt, int aLength, byte[] b, int bAt, int bLength) {
    return Arrays.compareUnsigned(a, aAt, aAt + aLength, b, bAt, bAt + bLength);
  }

  public static int compare(byte[] a, byte[] b) {
    return Arrays.compareUnsigned(a, b);
  }

  /** -1 if {@code a < b}, and otherwise 0, without a branch. */
  public static long isLess(long a, long b) {
    long difference = a - b;
    return (difference ^ ((a ^ b) & (difference ^ a))) >> 63;
  }

  /** The last index below {@code count} whose number is at most {@code target}, or -1. */
  public static int floor(long[] ascending, int count, long target) {
    if (count == 0 || ascending[0] > target) {
      return -1;
    }
    // No branch depends on the data, so random keys cost no mispredictions.
    int low = 0;
    for (int span = count; span > 1; ) {
      int half = span >>> 1;
      low += half & ~(int) isLess(target, ascending[low + half]);
      span -= half;
    }
    return low;
  }
}

package io.packtree.codecs.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Little-endian numbers at any position of a byte array. */
public final class Bytes {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Bytes() {}

  public static int getInt(byte[] in, int at) {
    return (int) INT.get(in, at);
  }

  public static void putInt(byte[] out, int at, int value) {
    INT.set(out, at, value);
  }

  /** Reads eight bytes, taking those beyond the array as zero. */
  public static long getLongPadded(byte[] in, int at) {
    return at <= in.length - Long.BYTES ? (long) LONG.get(in, at) : getTail(in, at);
  }

  private static long getTail(byte[] in, int at) {
    long value = 0;
    for (int i = in.length - 1; i >= at; i--) {
      value = value << 8 | (in[i] & 0xFF);
    }
    return value;
  }

  /** Moves the bytes from {@code from} up to {@code end} so that they start at {@code to}. */
  static void move(byte[] block, int from, int end, int to) {
    System.arraycopy(block, from, block, to, end - from);
  }

  /** Writes the lowest {@code length} bytes of {@code value}, or all eight if that is fewer. */
  public static void putLow(byte[] out, int at, long value, int length) {
    if (length >= Long.BYTES) {
      LONG.set(out, at, value);
      return;
    }
    for (int i = 0; i < length; i++) {
      out[at + i] = (byte) (value >>> (8 * i));
    }
  }
}

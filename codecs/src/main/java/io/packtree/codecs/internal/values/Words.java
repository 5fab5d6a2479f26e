package io.packtree.codecs.internal.values;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads, copies and compares byte arrays eight bytes at a time. */
final class Words {
  /** How many bytes {@link #copyChunk} copies. */
  static final int CHUNK_BYTES = 32;

  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  static long get(byte[] in, int at) {
    return (long) LONG.get(in, at);
  }

  static void copyChunk(byte[] in, int from, byte[] out, int at) {
    LONG.set(out, at, get(in, from));
    LONG.set(out, at + 8, get(in, from + 8));
    LONG.set(out, at + 16, get(in, from + 16));
    LONG.set(out, at + 24, get(in, from + 24));
  }

  /** Counts the equal bytes before two places, up to {@code most}. */
  static int commonSuffix(byte[] a, int aEnd, byte[] b, int bEnd, int most) {
    int equal = 0;
    while (equal <= most - Long.BYTES
        && get(a, aEnd - equal - Long.BYTES) == get(b, bEnd - equal - Long.BYTES)) {
      equal += Long.BYTES;
    }
    while (equal < most && a[aEnd - equal - 1] == b[bEnd - equal - 1]) {
      equal++;
    }
    return equal;
  }

  /** Counts the equal bytes at the start of two ranges of {@code length} bytes. */
  static int commonPrefix(byte[] a, int aFrom, byte[] b, int bFrom, int length) {
    int readable = Math.min(a.length - aFrom, b.length - bFrom);
    int equal = 0;
    while (equal <= readable - Long.BYTES) {
      long difference = get(a, aFrom + equal) ^ get(b, bFrom + equal);
      equal += Long.numberOfTrailingZeros(difference) >>> 3;
      if (difference != 0 || equal >= length) {
        return Math.min(equal, length);
      }
    }
    while (equal < length && a[aFrom + equal] == b[bFrom + equal]) {
      equal++;
    }
    return equal;
  }
}

package io.packtree.cli;

import io.packtree.internal.engine.entry.KeyRange;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that were asked for. Numbers take two ranges, since negative ones sort last as bytes,
 * and negative doubles backwards too.
 *
 * @param parts in the order of the keys' type
 * @param length that of every key, or {@link #ANY_LENGTH}
 * @param only the key, if one is looked up
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
record Keys(List<Part> parts, int length, byte @Nullable [] only) {
  private static final int ANY_LENGTH = -1;
  private static final byte[] SIGN = {Byte.MIN_VALUE};

  static final Keys ALL = between(Type.HEX, null, null);

  record Part(KeyRange range, boolean forward) {}

  static Keys of(byte[] only) {
    return new Keys(List.of(new Part(KeyRange.closed(only, only), true)), only.length, only);
  }

  /**
   * Both ends are included, and null is an open one.
   *
   * @throws IllegalArgumentException if they are in the wrong order
   */
  static Keys between(Type type, byte @Nullable [] first, byte @Nullable [] last) {
    boolean isNumber = type == Type.LONG || type == Type.INT || type == Type.DOUBLE;
    return isNumber ? numbers(type, first, last) : bytes(first, last);
  }

  private static Keys bytes(byte @Nullable [] first, byte @Nullable [] last) {
    if (first != null && last != null && Arrays.compareUnsigned(first, last) > 0) {
      throw new IllegalArgumentException(
          "--from is after --to. Keys are ordered as unsigned bytes, unless --key names a type of"
              + " number");
    }
    return new Keys(List.of(new Part(KeyRange.closed(first, last), true)), ANY_LENGTH, null);
  }

  private static Keys numbers(Type type, byte @Nullable [] first, byte @Nullable [] last) {
    if (first != null && last != null && rank(type, first) > rank(type, last)) {
      throw new IllegalArgumentException("--from is after --to");
    }
    List<Part> parts = new ArrayList<>();
    if (first == null || first[0] < 0) {
      byte[] nearestZero = last != null && last[0] < 0 ? last : null;
      parts.add(
          type == Type.DOUBLE
              ? new Part(KeyRange.closed(nearestZero == null ? SIGN : nearestZero, first), false)
              : new Part(KeyRange.closed(first == null ? SIGN : first, nearestZero), true));
    }
    if (last == null || last[0] >= 0) {
      byte[] low = first != null && first[0] >= 0 ? first : null;
      parts.add(new Part(new KeyRange(low, last == null ? SIGN : KeyRange.after(last)), true));
    }
    byte[] bound = first != null ? first : last;
    return new Keys(parts, bound == null ? ANY_LENGTH : bound.length, null);
  }

  /** Orders the numbers of one type. */
  private static long rank(Type type, byte[] number) {
    ByteBuffer in = ByteBuffer.wrap(number);
    long bits = type == Type.INT ? in.getInt() : in.getLong();
    return type == Type.DOUBLE && bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  boolean contains(byte[] key) {
    if (length != ANY_LENGTH && key.length != length) {
      return false;
    }
    for (Part part : parts) {
      if (!part.range.startsAfter(key) && !part.range.endsBefore(key)) {
        return true;
      }
    }
    return false;
  }
}

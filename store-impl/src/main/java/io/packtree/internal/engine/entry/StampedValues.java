package io.packtree.internal.engine.entry;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Values that begin with their timestamp, as a big-endian i64. */
public final class StampedValues {
  public static final long UNKNOWN = -1;

  private StampedValues() {}

  /** A new array with the timestamp in front of the value. A deletion stays null. */
  public static byte @Nullable [] prepend(long timeMs, byte @Nullable [] value) {
    return value == null
        ? null
        : ByteBuffer.allocate(Long.BYTES + value.length).putLong(timeMs).put(value).array();
  }

  /** Negative for a value that is too short to have one. */
  public static long timeIn(byte[] bytes, int at, int length) {
    return length < Long.BYTES ? UNKNOWN : ByteArrays.number(bytes, at, Long.BYTES);
  }
}

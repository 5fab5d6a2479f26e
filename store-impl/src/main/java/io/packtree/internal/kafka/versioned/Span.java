package io.packtree.internal.kafka.versioned;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.StampedValues;
import java.util.Arrays;
import org.apache.kafka.streams.state.VersionedKeyValueStore;
import org.apache.kafka.streams.state.VersionedRecord;
import org.jspecify.annotations.Nullable;

/**
 * One version of a key: what it held from a time until, but not at, a later one.
 *
 * @param toMs {@link #OPEN} for the latest version
 * @param value null while the key was deleted
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Span(long fromMs, long toMs, byte @Nullable [] value) {
  /** Kafka's result of a put that no later version follows. */
  public static final long OPEN = VersionedKeyValueStore.PUT_RETURN_CODE_VALID_TO_UNDEFINED;

  /** Takes a timestamp and a value, as Streams and the row of a latest version have them. */
  static Span ofLatest(byte[] stamped) {
    return new Span(timeOf(stamped), OPEN, Arrays.copyOfRange(stamped, Long.BYTES, stamped.length));
  }

  static long timeOf(byte[] stamped) {
    return ByteArrays.number(stamped, 0, Long.BYTES);
  }

  /** Null for a deletion. */
  byte @Nullable [] stamped() {
    return StampedValues.prepend(fromMs, value);
  }

  Span endingAt(long endMs) {
    return new Span(fromMs, endMs, value);
  }

  /** Null for a deletion. */
  @Nullable VersionedRecord<byte[]> toRecord() {
    if (value == null) {
      return null;
    }
    return toMs == OPEN
        ? new VersionedRecord<>(value, fromMs)
        : new VersionedRecord<>(value, fromMs, toMs);
  }
}

package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** The windows or sessions that a read asks for. All bounds are included; null is an open end. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
record Selection(
    byte @Nullable [] firstKey,
    byte @Nullable [] lastKey,
    long fromMs,
    long toMs,
    long maxTiebreak,
    boolean forward) {

  static Selection ofKey(Bytes key, long fromMs, long toMs, long maxTiebreak, boolean forward) {
    byte[] bytes = SegmentedStore.bytesOf(key).clone();
    return new Selection(bytes, bytes, fromMs, toMs, maxTiebreak, forward);
  }

  static Selection ofKeys(
      @Nullable Bytes first,
      @Nullable Bytes last,
      long fromMs,
      long toMs,
      long maxTiebreak,
      boolean forward) {
    return new Selection(
        first == null ? null : first.get().clone(),
        last == null ? null : last.get().clone(),
        fromMs,
        toMs,
        maxTiebreak,
        forward);
  }

  Selection notBefore(long earliestMs) {
    return new Selection(
        firstKey, lastKey, Math.max(fromMs, earliestMs), toMs, maxTiebreak, forward);
  }

  /** Null unless exactly one key is selected. */
  byte @Nullable [] onlyKey() {
    return Arrays.equals(firstKey, lastKey) ? firstKey : null;
  }

  boolean hasKeysReversed() {
    return firstKey != null && lastKey != null && ByteArrays.compare(firstKey, lastKey) > 0;
  }

  boolean admits(SegmentKeys keys, byte[] row) {
    long timeMs = keys.timeMs(row);
    return timeMs >= fromMs
        && timeMs <= toMs
        && keys.tiebreak(row) <= maxTiebreak
        && (firstKey == null || keys.compareKey(row, firstKey) >= 0)
        && (lastKey == null || keys.compareKey(row, lastKey) <= 0);
  }
}
